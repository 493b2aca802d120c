//! Each family's flags, as a subcommand of the commands that work on a code.

mod bch;
mod crt;
mod gabidulin;
mod goppa;
mod hermitian;
mod rs;
mod shape;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::error::ErrorKind;
use clap::{ArgMatches, Args, Command, FromArgMatches, Subcommand};
use weftcode_dynamic::{Code, Description, Message, Metric, Received};

use crate::args::{Global, number};
use crate::commands::Outcome;
use crate::words::{Layout, Table};

static FAMILIES: [Entry; 6] =
    [rs::ENTRY, bch::ENTRY, goppa::ENTRY, hermitian::ENTRY, gabidulin::ENTRY, crt::ENTRY];

/// The flags of one family.
trait Family {
    fn describe(&self) -> Result<Description>;

    /// Whether the number of rows is fixed, and by what. If not, the input has its say.
    fn rows(&self) -> Rows;

    /// The messages that the lines of a file stand for, if not one each.
    fn regroup(&self, _code: &Code, _table: &Table<u128>) -> Option<Result<Vec<Vec<u128>>>> {
        None
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Rows {
    FromInput,
    /// Fixed by this flag.
    Flag(&'static str),
    OfFamily,
}

impl Rows {
    /// For a family with `--rows`, whose rows are all alike.
    fn of_flag(rows: Option<usize>) -> Self {
        if rows.is_some() { Self::Flag("--rows") } else { Self::FromInput }
    }

    /// For a family with `--rows`, and a flag that lists one value for all rows or one for each.
    fn of_flags(rows: Option<usize>, list: &'static str, len: usize) -> Self {
        match (rows, len) {
            (None, 2..) => Self::Flag(list),
            _ => Self::of_flag(rows),
        }
    }
}

/// A family's subcommand.
struct Entry {
    name: &'static str,
    about: &'static str,
    examples: &'static str,
    add_flags: fn(Command) -> Command,
    parse: fn(&ArgMatches) -> Result<Box<dyn Family>, clap::Error>,
}

impl Entry {
    const fn of<A: Args + Family + 'static>(
        name: &'static str,
        about: &'static str,
        examples: &'static str,
    ) -> Self {
        let add_flags = A::augment_args;
        Self { name, about, examples, add_flags, parse: |m| Ok(Box::new(A::from_arg_matches(m)?)) }
    }
}

/// The code that the flags describe, which reads its words and messages from files.
pub(crate) struct Chosen {
    pub(crate) code: Code,
    family: Box<dyn Family>,
}

impl Chosen {
    fn new(family: Box<dyn Family>, global: Global) -> Result<Self> {
        let build = if global.portable { Code::portable } else { Code::new };
        Ok(Self { code: build(&family.describe()?)?, family })
    }

    fn are_rows_known(&self) -> bool {
        self.family.rows() != Rows::FromInput
    }

    /// The code with as many rows as an input has.
    fn with_rows(&self, found: usize) -> Result<Code> {
        if let Rows::Flag(flag) = self.family.rows() {
            let expected = self.code.rows();
            ensure!(found == expected, "{flag} gives {expected} rows, but the input has {found}");
        }
        Ok(self.code.with_rows(found)?)
    }

    /// The messages in a file, and the code with a row for each.
    pub(crate) fn read_messages(&self, file: &Option<PathBuf>) -> Result<(Code, Vec<Message>)> {
        let Some(field) = self.code.field() else {
            let layout = Layout::messages(None, self.are_rows_known());
            let integers = Table::read(file, layout, &number::parse_big)?.into_single_messages()?;
            let code = self.with_rows(integers.len())?;
            return Ok((code, integers.into_iter().map(Message::Integer).collect()));
        };
        let longest_line = match self.family.rows() {
            Rows::OfFamily => self.code.dimensions().iter().sum(),
            _ => self.code.dimensions()[0],
        };
        let layout = Layout::messages(Some(longest_line), self.are_rows_known());
        let table = Table::of_elements(field, file, layout)?;
        let (code, messages) = match self.family.regroup(&self.code, &table) {
            Some(messages) => (self.code.clone(), messages?),
            None => {
                let code = self.with_rows(table.rows())?;
                let messages = table.to_messages(code.dimensions())?;
                (code, messages)
            }
        };
        Ok((code, messages.into_iter().map(Message::Symbols).collect()))
    }

    /// The word in a file, and the code with as many rows.
    pub(crate) fn read_word(&self, file: &Option<PathBuf>) -> Result<(Code, Received)> {
        let layout = Layout::word(self.code.length(), self.are_rows_known());
        let table = match self.code.field() {
            Some(field) => Table::of_elements(field, file, layout)?,
            None => Table::read(file, layout, &|cell| number::parse::<u64>(cell).map(u128::from))?,
        };
        let code = self.with_rows(table.rows())?;
        let rank_field = code.field().filter(|_| code.metric() == Metric::Rank);
        let received = table.into_received(code.length(), rank_field)?;
        Ok((code, received))
    }
}

/// A command that works on a code of any family.
pub(crate) trait CodeCommand: Args {
    fn run(self, chosen: &Chosen, global: Global) -> Result<Outcome>;
}

/// A family's flags, and the options `C` of a command.
pub(crate) struct OnCode<C> {
    family: Box<dyn Family>,
    options: C,
}

impl<C: CodeCommand> OnCode<C> {
    pub(crate) fn run(self, global: Global) -> Result<Outcome> {
        self.options.run(&Chosen::new(self.family, global)?, global)
    }
}

fn with_families(mut command: Command, add_options: fn(Command) -> Command) -> Command {
    for Entry { name, about, examples, add_flags, .. } in &FAMILIES {
        let family = add_options(add_flags(Command::new(*name)));
        command = command.subcommand(family.about(*about).long_about(None).after_help(*examples));
    }
    command
}

fn chosen_family(matches: &ArgMatches) -> Result<(Box<dyn Family>, &ArgMatches), clap::Error> {
    let missing = || clap::Error::raw(ErrorKind::MissingSubcommand, "a family of codes is needed");
    let (name, flags) = matches.subcommand().ok_or_else(missing)?;
    let entry = FAMILIES.iter().find(|entry| entry.name == name).ok_or_else(missing)?;
    Ok(((entry.parse)(flags)?, flags))
}

impl<C: Args> FromArgMatches for OnCode<C> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (family, flags) = chosen_family(matches)?;
        Ok(Self { family, options: C::from_arg_matches(flags)? })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}

impl<C: Args> Subcommand for OnCode<C> {
    fn augment_subcommands(command: Command) -> Command {
        with_families(command, C::augment_args)
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        FAMILIES.iter().any(|entry| entry.name == name)
    }
}
