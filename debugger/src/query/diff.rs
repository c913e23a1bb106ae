//! The first step at which two runs part.

use std::collections::BTreeMap;

use retrace_core::{STANDARD_OUTPUT, Step};
use retrace_toolchain::text::from_latin1;

use crate::error::refused;
use crate::search::Follower;
use crate::{Level, Position, Result, Scope, Session, Variable};

/// One run at the step where it parts from the other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Side {
    /// Where that step begins.
    pub step: Step,
    /// Where it was written; `None` if the run has ended.
    pub position: Option<Position>,
    /// Its source line.
    pub text: String,
}

/// Something that has a different value in each run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// A variable, or `output` for what the step printed.
    pub name: String,
    /// Its value in each run, where it has one.
    pub values: [Option<String>; 2],
}

/// Where two runs part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Divergence {
    /// The step after which the values differ; or, if none do, the first at which the runs are in different places.
    pub sides: [Side; 2],
    /// What differs after it.
    pub differences: Vec<Difference>,
}

/// One of the two runs, as it is walked.
struct Walk<'a> {
    session: &'a mut Session,
    level: Level,
    follower: Follower,
    /// What has been printed that the other run has not printed yet.
    output: Vec<u8>,
}

impl Session {
    /// [`diff`](Self::diff), in slices.
    pub async fn diff_async(&mut self, other: &mut Self) -> Result<Option<Divergence>> {
        self.diff_up_to_async(other, Step::MAX).await
    }

    /// The same, but this run is recorded no further than `step` for the purpose, so it may be endless.
    #[doc(hidden)]
    pub async fn diff_up_to_async(&mut self, other: &mut Self, step: Step) -> Result<Option<Divergence>> {
        let level = |session: &Self| if session.moment.has_spaces() { Level::Machine } else { session.levels()[0] };
        let [ours, theirs] =
            [&*self, &*other].map(|it| (it.moment.kind(), level(it), it.moment.debug_info().language.clone()));
        if ours.1 != theirs.1 || ours.2 != theirs.2 || (ours.1 == Level::Machine && ours.0 != theirs.0) {
            return Err(refused(format!(
                "one run is of {} on the {}, and the other of {} on the {}",
                ours.2, ours.0, theirs.2, theirs.0
            )));
        }
        let walk_both = async |one: &mut Self, other: &mut Self| {
            let recorded = one.record_ahead_async(step).await;
            one.moment.finished(recorded)?;
            let start = one.moment.timeline.last_agreement(&mut other.moment.timeline)?;
            let mut walks = [Walk::new(one, ours.1, start)?, Walk::new(other, ours.1, start)?];
            let divergence = compare(&mut walks).await;
            walks.into_iter().for_each(|walk| walk.follower.finish(&mut walk.session.moment));
            divergence
        };
        self.physical_excursion(async |one| other.physical_excursion(async |other| walk_both(one, other).await).await)
            .await
    }
}

async fn compare(walks: &mut [Walk<'_>; 2]) -> Result<Option<Divergence>> {
    let (mut previous, mut shift) = (None, 0);
    // How far apart the fingerprints were when the variables were last listed and found alike. While they stay so, each
    // run has made the same changes.
    let mut agreed = None;
    let programs = [0, 1].map(|side| {
        let program = std::path::Path::new(walks[side].session.timeline().program());
        program.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    });
    // The variables that start with the program's own name, as a command line does.
    let mut named = Vec::new();
    loop {
        let [one, other] = &mut *walks;
        one.session.yield_if_due().await?;
        let sides = [one.side()?, other.side()?];
        let distance = one.fingerprint()?.zip(other.fingerprint()?).map(|(one, other)| one.wrapping_sub(other));
        let is_alike = distance.is_some_and(|distance| distance == 0 || agreed == Some(distance));
        let mut differences = if is_alike { Vec::new() } else { differences(&[one.values()?, other.values()?]) };
        agreed = distance;
        let is_only_name = |difference: &Difference| {
            let rest = [0, 1].map(|side| difference.values[side].as_deref()?.strip_prefix(programs[side].as_str()));
            rest[0].is_some() && rest[0] == rest[1]
        };
        if previous.is_none() {
            named.extend(differences.iter().filter(|it| is_only_name(it)).map(|it| it.name.clone()));
        }
        differences.retain(|it| !(named.contains(&it.name) && is_only_name(it)));
        let common = one.output.iter().zip(&other.output).take_while(|(one, other)| one == other).count();
        if one.output != other.output {
            let start = one.output[..common].iter().rposition(|&character| character == b'\n').map_or(0, |end| end + 1);
            let values = [&*one, &*other].map(|walk| Some(from_latin1(&walk.output[start..])));
            differences.push(Difference { name: "output".to_owned(), values });
        }
        if !differences.is_empty() {
            return Ok(Some(Divergence { sides: with_lines(walks, previous.unwrap_or(sides)), differences }));
        }
        // An edit above a line moves it, and an edit within it changes its text, but either leaves it the same line.
        let lines = [0, 1].map(|side| sides[side].position.as_ref().map(|position| i64::from(position.line)));
        let apart = lines[0].zip(lines[1]).map(|(one, other)| other - one);
        let ended = [one.is_over(), other.is_over()];
        if ended[0] != ended[1] || apart != Some(shift) {
            let sides = with_lines(walks, sides.clone());
            if ended[0] != ended[1] || sides[0].text != sides[1].text {
                return Ok(Some(Divergence { sides, differences }));
            }
        }
        if ended[0] {
            return Ok(None);
        }
        (previous, shift) = (Some(sides), apart.unwrap_or(shift));
        walks.iter_mut().try_for_each(Walk::step)?;
    }
}

/// Gives each side that has a position the text of its line.
fn with_lines(walks: &mut [Walk<'_>; 2], mut sides: [Side; 2]) -> [Side; 2] {
    for (walk, side) in walks.iter_mut().zip(&mut sides) {
        if let Some(line) = side.position.as_ref().and_then(|position| walk.session.moment.excerpt(position)) {
            side.text = line;
        }
    }
    sides
}

fn differences([one, other]: &[BTreeMap<String, String>; 2]) -> Vec<Difference> {
    let names = one.keys().chain(other.keys().filter(|name| !one.contains_key(*name)));
    let all = names.map(|name| Difference { name: name.clone(), values: [one, other].map(|it| it.get(name).cloned()) });
    all.filter(|difference| difference.values[0] != difference.values[1]).collect()
}

impl<'a> Walk<'a> {
    /// Starts at the last step of the level before one at which the two machines are known to be alike.
    fn new(session: &'a mut Session, level: Level, alike: Step) -> Result<Self> {
        let moment = &mut session.moment;
        let start = moment.step_start(level, alike)?.unwrap_or(0);
        moment.seek(start)?;
        let follower = Follower::new(moment, level);
        let mut walk = Self { session, level, follower, output: Vec::new() };
        if !walk.session.moment.begins_step(level) {
            walk.step()?;
        }
        Ok(walk)
    }

    fn is_over(&self) -> bool {
        self.session.moment.step() == self.session.moment.timeline.end()
    }

    fn step(&mut self) -> Result<()> {
        let start = self.session.moment.step();
        self.follower.step(&mut self.session.moment)?;
        self.output.clear();
        self.session.output(start + 1..self.session.step() + 1, |printed| {
            if printed.unit == STANDARD_OUTPUT {
                self.output.extend_from_slice(printed.text);
            }
        })
    }

    /// Where it stands. The text of a line is left until it is wanted.
    fn side(&mut self) -> Result<Side> {
        let step = self.session.moment.step();
        if self.is_over() {
            return Ok(Side { step, position: None, text: "the end of the run".to_owned() });
        }
        let (position, machine) = (self.session.moment.position(self.level)?, self.session.moment.machine());
        let instruction = || {
            format!("{} {}", machine.setup().kind.format_address(machine.pc()), machine.disassemble(machine.pc()).text)
        };
        Ok(Side { step, text: position.is_none().then(instruction).unwrap_or_default(), position })
    }

    fn fingerprint(&mut self) -> Result<Option<u128>> {
        self.follower.fingerprint(&mut self.session.moment)
    }

    /// The user's variables, with the names of their parts joined by dots. At the machine level they are the registers.
    fn values(&mut self) -> Result<BTreeMap<String, String>> {
        let mut variables = self.session.moment.variables(Scope::innermost(self.level))?;
        let machine = self.session.moment.machine();
        match self.level {
            Level::Language => {}
            Level::Processor => variables.extend(self.session.moment.globals()),
            Level::Machine => {
                let registers = machine.registers().iter().enumerate();
                variables.extend(
                    registers.map(|(index, it)| Variable::new(format!("${}", it.name), machine.register(index))),
                );
            }
        }
        let mut values = BTreeMap::new();
        while let Some(Variable { name, value, children, internal, .. }) = variables.pop() {
            if !internal && value.is_empty() && !children.is_empty() {
                variables.extend(
                    children.into_iter().map(|child| Variable { name: format!("{name}.{}", child.name), ..child }),
                );
            } else if !internal {
                values.insert(name, value);
            }
        }
        Ok(values)
    }
}
