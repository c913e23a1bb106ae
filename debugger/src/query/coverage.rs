//! Which lines were reached, and which never were.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use retrace_languages::{Language, Syntax};

use super::Profile;
use crate::{Level, Moment, Result, Session, SourceId, SourceText};

/// The coverage of one source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FileCoverage {
    /// The source.
    pub source: Arc<SourceText>,
    /// For each line that holds a step, how many began there.
    pub counts: BTreeMap<u32, u64>,
}

impl FileCoverage {
    /// The lines that hold a step and were never reached.
    pub fn missed(&self) -> Vec<u32> {
        self.counts.iter().filter(|&(_, &count)| count == 0).map(|(&line, _)| line).collect()
    }
}

/// The coverage of a level's sources.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coverage {
    /// Each source that holds a step.
    pub files: Vec<FileCoverage>,
}

impl Coverage {
    /// As an LCOV tracefile.
    pub fn lcov(&self) -> String {
        self.tracefile(self.files.iter().map(|file| file.source.name.to_string()))
    }

    /// The same, with another name for each source.
    pub(crate) fn tracefile(&self, names: impl Iterator<Item = String>) -> String {
        let mut text = String::from("TN:\n");
        for (file, name) in self.files.iter().zip(names) {
            let _ = writeln!(text, "SF:{}", name.replace(char::is_control, " "));
            text.extend(file.counts.iter().map(|(line, count)| format!("DA:{line},{count}\n")));
            let (found, hit) = (file.counts.len(), file.counts.len() - file.missed().len());
            let _ = writeln!(text, "LF:{found}\nLH:{hit}\nend_of_record");
        }
        text
    }
}

impl Session {
    /// The coverage that a profile of this run shows.
    pub fn coverage(&mut self, profile: &Profile) -> Result<Coverage> {
        self.short_excursion(|moment| {
            // A language's documents are all there by the last step.
            moment.seek(profile.steps())?;
            let files = moment.sources().into_iter().map(|source| {
                let mut counts: BTreeMap<_, _> =
                    step_lines(moment, &source, profile.level).into_iter().map(|it| (it, 0)).collect();
                for site in profile.tally.sites.iter().filter(|_| !source.library) {
                    if let Some(position) = site.position.as_ref().filter(|position| position.source == source.id) {
                        // At the machine level a line has a site for each of its instructions.
                        let count = counts.entry(position.line).or_default();
                        *count = site.account.cost.count.max(*count);
                    }
                }
                FileCoverage { source, counts }
            });
            let is_code = |file: &FileCoverage| match file.source.id {
                SourceId::Document(1) | SourceId::Compiled(_) => !file.counts.is_empty(),
                SourceId::Document(_) => file.counts.values().any(|&count| count > 0),
            };
            Ok(Coverage { files: files.filter(is_code).collect() })
        })
    }
}

fn step_lines(moment: &Moment, source: &SourceText, level: Level) -> Vec<u32> {
    match source.id {
        SourceId::Compiled(index) if level != Level::Language && !source.library => {
            let rows = moment.debug_info().lines.iter().filter(|row| row.step && row.source as usize == index);
            rows.map(|row| row.line).collect()
        }
        SourceId::Document(_) if level == Level::Language => {
            let syntax =
                Language::named(&moment.debug_info().language).map_or(Syntax::PLAIN, |language| language.syntax);
            let holds_step = |line: &str| {
                let is_comment = syntax.comment_lines.iter().any(|mark| line.starts_with(mark))
                    || syntax.line_comments.iter().any(|mark| line.trim_start().starts_with(mark));
                !is_comment && !line.trim().is_empty()
            };
            let lines = (1..).zip(source.text.lines()).filter(|(_, line)| holds_step(line)).map(|(number, _)| number);
            syntax.step_lines.map_or_else(|| lines.collect(), |step_lines| step_lines(&source.text))
        }
        _ => Vec::new(),
    }
}
