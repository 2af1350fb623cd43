//! Reading scripts in the encodings that people's editors save, and writing pictures.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::eval::{Loaded, Picture};
use crate::limits;
use crate::report::svg;

/// A file's contents, or why it cannot be read.
pub fn read(path: &Path) -> Result<Loaded, String> {
    let path = &*at_home(path);
    let text = decode_all(File::open(path).map_err(reason)?)?;
    Ok(Loaded {
        text,
        identity: path.canonicalize().unwrap_or_else(|_| path.into()),
    })
}

/// Writes a picture as SVG, or says why that failed.
pub fn save(path: &Path, picture: &Picture) -> Result<(), String> {
    std::fs::write(at_home(path), svg::render(picture)).map_err(reason)
}

/// Writes a proof. It replaces an earlier one, but no other file that has anything in it.
pub fn save_proof(path: &Path, text: &str) -> Result<(), String> {
    const OPENING: &[u8] = br#"{"generators""#;
    let (path, mut start) = (at_home(path), Vec::new());
    if path.is_file() {
        let file = File::open(&path).map_err(reason)?;
        file.take(OPENING.len() as u64)
            .read_to_end(&mut start)
            .map_err(reason)?;
    }
    if !start.is_empty() && start != OPENING {
        return Err("that file exists, and is no proof".into());
    }
    std::fs::write(path, text).map_err(reason)
}

/// The path with a leading `~` as the home folder, unless something here is called that.
pub fn at_home(path: &Path) -> Cow<'_, Path> {
    let below = path
        .strip_prefix("~")
        .ok()
        .filter(|_| !Path::new("~").exists());
    below
        .zip(std::env::home_dir())
        .map_or(path.into(), |(below, home)| home.join(below).into())
}

/// Writes a file that must not exist yet. If that fails halfway, nothing is left.
pub fn create(
    path: &Path,
    text: &str,
    permissions: Option<std::fs::Permissions>,
) -> std::io::Result<()> {
    let mut out = File::create_new(path)?;
    let prepared = permissions.map_or(Ok(()), |permissions| out.set_permissions(permissions));
    prepared
        .and_then(|()| out.write_all(text.as_bytes()))
        .inspect_err(|_| _ = std::fs::remove_file(path))
}

/// Replaces a file once its successor is whole. A link stays a link, and the file keeps its
/// permissions.
pub fn replace(path: &Path, text: &str) -> std::io::Result<()> {
    let Some(target) = path.canonicalize().ok().filter(|target| target.is_file()) else {
        return std::fs::write(path, text);
    };
    // Opening it finds out whether it may be written at all.
    let permissions = File::options()
        .write(true)
        .open(&target)?
        .metadata()?
        .permissions();
    let draft = target.with_added_extension(format!("{}.tmp", std::process::id()));
    create(&draft, text, Some(permissions))?;
    std::fs::rename(&draft, &target).inspect_err(|_| _ = std::fs::remove_file(&draft))
}

/// The system's message without its number.
pub fn reason(error: std::io::Error) -> String {
    error
        .to_string()
        .split(" (os error")
        .next()
        .unwrap_or_default()
        .to_lowercase()
}

/// Reads a script to its end, in whichever encoding it has.
pub fn decode_all(reader: impl Read) -> Result<String, String> {
    let mut bytes = Vec::new();
    reader
        .take(limits::FILE_SIZE.value as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(reason)?;
    limits::FILE_SIZE
        .check(bytes.len())
        .map_err(|limit| limit.to_string())?;
    decode(bytes)
}

/// A byte-order mark decides. Without one, a script's many ASCII characters give UTF-16 away, and
/// what is not UTF-8 is taken for Windows-1252.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let zeros = |parity: usize| {
        bytes
            .iter()
            .skip(parity)
            .step_by(2)
            .take(200)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let wide = [(UTF_16BE, zeros(0)), (UTF_16LE, zeros(1))]
        .into_iter()
        .max_by_key(|(_, zeros)| *zeros);
    let wide = wide
        .filter(|(_, zeros)| *zeros > bytes.len().min(400) / 8)
        .map(|(encoding, _)| (encoding, 0));
    let text = match Encoding::for_bom(&bytes).or(wide) {
        Some((encoding, mark)) => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            text.ok_or_else(|| {
                format!(
                    "it starts like {} but is not; save it as UTF-8",
                    encoding.name()
                )
            })?
            .into_owned()
        }
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            WINDOWS_1252
                .decode_without_bom_handling(error.as_bytes())
                .0
                .into_owned()
        }),
    };
    if text.contains('\0') {
        Err("it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8".into())
    } else {
        Ok(text)
    }
}
