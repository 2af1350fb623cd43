//! Running the scripts of the command line, and then the REPL if it is wanted.

use std::io::IsTerminal;
use std::process::ExitCode;
use std::rc::Rc;

use clap::CommandFactory;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use super::arguments::{Arguments, Input};
use super::console::Console;
use super::{coprocess, repl};
use crate::budget::Gauge;
use crate::eval::{Ending, Mode, Session};
use crate::host::{files, help};
use crate::syntax::{self, Script, Source};

/// The status of a process that a second Ctrl-C has ended.
const KILLED: i32 = 130;

/// Runs the program. The gauge reads how many bytes it has allocated.
pub fn run(arguments: &Arguments, gauge: Gauge) -> ExitCode {
    if arguments.coprocess {
        return coprocess::serve(arguments, gauge);
    }
    let mut console = Console::new(arguments);
    if let Some(text) = arguments.generated() {
        console.print(&text);
        return console.exit_code();
    }
    if let Some(topic) = arguments.help_topic() {
        let usage = || Arguments::command().render_help().to_string();
        match help::page(&topic) {
            Ok(page) if topic.is_empty() => console.print(&format!("{}\n{page}", usage())),
            Ok(page) => console.print(&page),
            Err(why) => console.fail(&why),
        }
        return console.exit_code();
    }
    // Freeing a large session takes time, and the process is about to end.
    let mut session = std::mem::ManuallyDrop::new(Session::new(arguments.options(gauge)));
    let wants_repl = arguments.interactive
        || (arguments.inputs.is_empty() && !arguments.check && std::io::stdin().is_terminal());
    let inputs = if arguments.inputs.is_empty() && !wants_repl {
        &[Input::Standard][..]
    } else {
        &arguments.inputs
    };
    let read: Vec<Option<Script>> = inputs
        .iter()
        .map(|input| read(input, &mut console))
        .collect();
    let errors: Vec<_> = read
        .iter()
        .flatten()
        .flat_map(|script| script.errors.clone())
        .collect();

    // These need no thread, which would cost a good part of the start-up. Without them, Ctrl-C
    // keeps its usual meaning.
    let interrupt = &session.options.interrupt;
    let second_ends = flag::register_conditional_shutdown(SIGINT, KILLED, interrupt.clone());
    let _ = flag::register(SIGINT, interrupt.clone());
    if !errors.is_empty() {
        console.finish(Ending::Failed(errors));
    } else if read.iter().all(Option::is_some) {
        let mode = if arguments.check {
            Mode::Check
        } else {
            Mode::Run
        };
        for script in read.iter().flatten() {
            let ending = session.run(script, mode, &mut console);
            if !console.finish(ending) {
                break;
            }
        }
    }
    std::mem::forget(read);
    if wants_repl {
        if let Ok(action) = second_ends {
            signal_hook::low_level::unregister(action);
        }
        repl::run(&mut session, &mut console);
    }
    console.exit_code()
}

fn read(input: &Input, console: &mut Console) -> Option<Script> {
    let (name, read) = match input {
        Input::Text(text) => ("-e".into(), Ok((text.clone(), None))),
        Input::Standard => (
            "stdin".into(),
            files::decode_all(std::io::stdin().lock()).map(|text| (text, None)),
        ),
        Input::File(path) => (
            path.display().to_string(),
            files::read(path).map(|file| (file.text, Some(file.identity))),
        ),
    };
    match read {
        Ok((text, path)) => Some(syntax::parse(Rc::new(Source::new(&name, path, &text)))),
        Err(why) => {
            console.fail(&format!("cannot read {name}: {why}"));
            None
        }
    }
}
