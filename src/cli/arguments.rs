//! The flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser};

use crate::budget::{Gauge, MemoryLimit};
use crate::eval::Options;
use crate::limits;
use crate::switches::{self, Switches};

const AFTER_HELP: &str = "\
`knap help TOPIC` shows a page of help, and `knap lsp` runs the language server.

Exit codes: 0 every query was answered, 1 an error in a script or a file that cannot be read,
2 wrong usage, 3 some query is unknown.";

/// Exact answers to exponent equations in graph groups, their finite extensions, HNN extensions and
/// amalgams. Without a script it starts the REPL on a terminal, and otherwise runs standard input.
#[derive(Parser)]
#[command(name = "knap", version, after_help = AFTER_HELP)]
pub struct Arguments {
    /// Scripts to run in one session; `-` is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run this text
    #[arg(short = 'e', value_name = "TEXT")]
    texts: Vec<String>,
    /// Stay in the REPL afterwards
    #[arg(short = 'i')]
    pub interactive: bool,
    /// Print one JSON object for each query
    #[arg(long)]
    pub json: bool,
    /// Print answers so that they can be pasted into GAP or LaTeX
    #[arg(
        long,
        value_name = "FORMAT",
        default_value = "text",
        conflicts_with = "json"
    )]
    pub format: Format,
    /// Give up on a query after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Give up on a statement that needs more memory, such as 500M or 2G [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<usize>,
    /// The most cosets that an enumeration may define
    #[arg(long, value_name = "NUMBER", default_value_t = limits::COSETS.value as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    cosets: u32,
    /// The most threads that a search may use; the output is the same [default: one for each core]
    #[arg(long, value_name = "NUMBER", value_parser = clap::value_parser!(u8).range(1..))]
    threads: Option<u8>,
    /// Report the time and the search of each query
    #[arg(long)]
    pub stats: bool,
    /// When to use colour; `auto` respects NO_COLOR
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    /// Run the definitions, and only check the names in queries
    #[arg(long)]
    pub check: bool,
    /// Switch parts of the solver off; the answers stay right
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = parts())]
    without: Vec<String>,
    /// Answer requests from another program, one a line, until the input ends
    #[arg(long, conflicts_with_all = ["files", "texts", "interactive", "check"])]
    pub coprocess: bool,
    /// Print a completion script for this shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<clap_complete::Shell>,
    /// Print the manual page
    #[arg(long, exclusive = true)]
    man: bool,
    /// Editors pass these two to a language server. It needs neither, and ends when its input does.
    #[arg(long, hide = true)]
    stdio: bool,
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<String>,
    /// The files and texts, in the order given.
    #[arg(skip)]
    pub inputs: Vec<Input>,
}

/// The language that answers are printed in.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Text,
    Gap,
    Latex,
}

/// Where a script comes from.
pub enum Input {
    File(PathBuf),
    Text(String),
    Standard,
}

/// Under `ulimit -v` a third of the address space, since a table that grows is briefly there three
/// times.
fn default_memory() -> usize {
    #[cfg(unix)]
    if let Some(space) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return limits::MEMORY.value.min((space / 3) as usize);
    }
    limits::MEMORY.value
}

fn parts() -> clap::builder::PossibleValuesParser {
    switches::ALL
        .iter()
        .map(|row| {
            clap::builder::PossibleValue::new(row.name).help(format!(
                "{} ({})",
                row.about,
                row.role()
            ))
        })
        .collect::<Vec<_>>()
        .into()
}

/// Reads a time limit.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".into())
}

fn size(text: &str) -> Result<usize, String> {
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let unit = unit.to_uppercase();
    let (prefix, base) = unit.strip_suffix("IB").map_or(
        (unit.strip_suffix('B').unwrap_or(&unit), 1000f64),
        |prefix| (prefix, 1024.0),
    );
    let scale = ["", "K", "M", "G", "T"]
        .iter()
        .position(|known| *known == prefix)
        .map(|power| base.powi(power as i32));
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(scale)
        .map(|(number, scale)| number * scale);
    bytes
        .filter(|&bytes| bytes >= 1e6)
        .map(|bytes| bytes as usize)
        .ok_or_else(|| "expected a size of at least 1M, such as 500M or 2G".into())
}

impl Arguments {
    /// Ends the process with code 2 on wrong usage.
    pub fn from_command_line() -> Arguments {
        let matches = Arguments::command().get_matches();
        let mut arguments =
            Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let file = |path: &PathBuf| {
            if path.as_os_str() == "-" {
                Input::Standard
            } else {
                Input::File(path.clone())
            }
        };
        let files = matches
            .indices_of("files")
            .into_iter()
            .flatten()
            .zip(arguments.files.iter().map(file));
        let texts = matches
            .indices_of("texts")
            .into_iter()
            .flatten()
            .zip(arguments.texts.iter().cloned().map(Input::Text));
        let mut inputs: Vec<(usize, Input)> = files.chain(texts).collect();
        inputs.sort_by_key(|(position, _)| *position);
        arguments.inputs = inputs.into_iter().map(|(_, input)| input).collect();
        arguments
    }

    /// The completion script or the manual page, if one is asked for.
    pub fn generated(&self) -> Option<String> {
        let mut bytes = Vec::new();
        match self.completions {
            Some(shell) => {
                clap_complete::generate(shell, &mut Arguments::command(), "knap", &mut bytes)
            }
            None if self.man => clap_mangen::Man::new(Arguments::command())
                .render(&mut bytes)
                .ok()?,
            None => return None,
        }
        Some(String::from_utf8_lossy(&bytes).trim_end().into())
    }

    /// Whether the call is `knap lsp`.
    pub fn is_lsp(&self) -> bool {
        matches!(self.inputs.as_slice(), [Input::File(only)] if only.as_os_str() == "lsp")
    }

    /// The topic, if the call is `knap help` or `knap help TOPIC` and no script is called `help`.
    pub fn help_topic(&self) -> Option<String> {
        let (first, rest) = self.files.split_first()?;
        let words: Vec<_> = rest.iter().map(|word| word.to_string_lossy()).collect();
        (first.as_os_str() == "help" && !first.is_file()).then(|| words.join(" "))
    }

    /// The session's options, as the flags set them.
    pub fn options(&self, gauge: Gauge) -> Options {
        Options {
            timeout: self.timeout,
            threads: self.threads.map(usize::from),
            memory: Some(MemoryLimit {
                gauge,
                most: self.memory.unwrap_or_else(default_memory),
            }),
            cosets: limits::COSETS.at(self.cosets as usize),
            switches: Switches::without(&self.without),
            ..Options::default()
        }
    }
}
