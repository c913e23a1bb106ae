//! CALLI, and CALL, which names the same functions in SIXBIT.

use std::collections::BTreeMap;

use super::devices::next_structure;
use super::{Attempt, Job, PROJECT_AND_PROGRAMMER, SYSTEM_AREA, User};
use super::{answer, illegal, load, sixbit_name, sixbit_word, store, succeed};
use crate::monitor::{Refusal, Served};
use crate::pdp10::MICROSECONDS_A_STEP;
use crate::pdp10::bus::Bus;
use crate::pdp10::hosted::sleep;
use crate::pdp10::opcodes::{CALL, CALLI_NAMES};
use crate::pdp10::saved::job_data::{JBDDT, JBFF, JBSA};
use crate::pdp10::word::{HALF, accumulator, code, join, left, right, signed};
use crate::{Address, Word};

/// The bit of a CALLI's number that asks that no logical name be used for a device.
const PHYSICAL_ONLY: u32 = 0o200_000;
const JOB_NUMBER: Word = 1;
/// TOPS-10 cuts a longer sleep to this.
const MAX_SLEEP_SECONDS: u64 = 68;
/// The words that TMPCOR's files may hold together.
const TEMPORARY_SPACE: usize = 0o2000;
/// Calls that older or smaller monitors lacked, or that need privileges. Programs expect their error returns.
const DECLINED: &str = "\
    SPY SYSPHY STRUUO LOCK UNLOK. JOBSTS LOCATE WHERE CTLJOB HPQ WAKE CHGPPN SETUUO OTHUSR \
    DAEMON JOBPEK DEVLNM DEVSTS MTCHR. JBSET. POKE. TRMNO. TRMOP. DISK. IONDX. PIINI. PISYS. IPCFR. IPCFS. \
    IPCFQ. PAGE. COMPT. ENQ. DEQ. ENQC. TAPOP. NODE. TRPSET RTTRP UTRP. QUEUE. CTX. ENTVC. SEGOP. \
    SENSE. CLRST. ERLST. GTNTN. GTXTN. DVPHY.";

/// The name of the function that a CALL or CALLI asks for.
pub(super) fn function_name(user: User<'_, '_>, uuo: Word) -> Result<&'static str, Refusal> {
    let mut names = CALLI_NAMES.split(' ');
    if code(uuo) != CALL {
        return names.nth((right(uuo) & !PHYSICAL_ONLY) as usize).ok_or_else(|| illegal(uuo));
    }
    let name = sixbit_name(load(user, right(uuo))?);
    names.find(|known| *known == name).ok_or_else(|| not_provided(&format!("CALL [SIXBIT /{name}/]")))
}

fn not_provided(call: &str) -> Refusal {
    Refusal::Fault(format!("{call} is a monitor call that Retrace does not provide"))
}

impl Job {
    pub(super) fn call(&mut self, user: User<'_, '_>, uuo: Word) -> Attempt<Served> {
        let (name, at) = (function_name(user, uuo)?, accumulator(uuo));
        match name {
            "EXIT" | "LOGOUT" => {
                self.release_channels(user)?;
                return Ok(Served::Ended(self.monitor.exit(0)));
            }
            "RESET" => self.reset(user)?,
            "CORE" => self.request_core(user, at)?,
            "REMAP" => self.remap(user, at)?,
            "SETUWP" => self.set_write_protection(user, at)?,
            "RUN" | "GETSEG" => self.get_program(user, at, name == "RUN")?,
            "DEVCHR" | "DEVTYP" | "DEVNAM" | "DEVPPN" | "DEVSIZ" | "DSKCHR" | "PATH." => {
                self.describe_device(user, name, at)?
            }
            "SYSSTR" | "JOBSTR" | "GOBSTR" => next_structure(user, name, at)?,
            "FILOP." => self.file_operation(user, uuo)?,
            "RESDV." => {
                let was_open = self.tops10.channels.remove(&right(load(user, at)?)).is_some();
                user.skip_if(was_open);
            }
            "TMPCOR" => self.temporary_file(user, at)?,
            "GETTAB" => {
                let argument = load(user, at)?;
                let word = self.table_entry(user, right(argument), left(argument))?;
                word.map_or(Ok(()), |word| succeed(user, at, word))?;
            }
            "APRENB" => self.enable_traps(right(load(user, at)?), user),
            "SETNAM" => self.tops10.name = load(user, at)?,
            "SETDDT" => {
                let place = load(user, at)?;
                store(user, JBDDT, place)?;
            }
            "GETLIN" => answer(user, at, sixbit_word("TTY0"))?,
            "PEEK" => answer(user, at, 0)?,
            // Every file may be used in every way.
            "CHKACC" => succeed(user, at, 0)?,
            "SEEK" | "UTPCLR" | "DDTGT" | "DDTRL" => {}
            _ if DECLINED.split(' ').any(|declined| declined == name) => {}
            _ if self.simple_call(user, name, at)? => {}
            _ if code(uuo) == CALL => return Err(not_provided(name).into()),
            _ => return Err(not_provided(&format!("{name} (CALLI {:o})", right(uuo) & !PHYSICAL_ONLY)).into()),
        }
        Ok(Served::Done)
    }

    /// The calls that are the same in every revision. Says whether this is one.
    pub(super) fn simple_call(&mut self, user: User<'_, '_>, name: &str, at: Address) -> Result<bool, Refusal> {
        let argument = user.bus.pointer(at);
        let microseconds = user.bus.devices.time * MICROSECONDS_A_STEP;
        match name {
            "DDTOUT" => self.type_string(user, right(argument))?,
            "DATE" => {
                let now = self.monitor.time_of_day(microseconds)?;
                let months = Word::from(now.year).saturating_sub(1964) * 12 + Word::from(now.month) - 1;
                answer(user, at, join(0, (months * 31 + Word::from(now.day) - 1) as u32))?;
            }
            "TIMER" | "MSTIME" => {
                let hundredths = Word::from(self.monitor.time_of_day(microseconds)?.hundredths);
                answer(user, at, hundredths * if name == "TIMER" { 60 } else { 1000 } / 100)?;
            }
            "RUNTIM" => answer(user, at, microseconds / 1000 % (1 << 35))?,
            "GETPPN" => answer(user, at, PROJECT_AND_PROGRAMMER)?,
            "PJOB" => answer(user, at, JOB_NUMBER)?,
            "SWITCH" => answer(user, at, 0)?,
            "SLEEP" => sleep(user, (signed(argument).max(0) as u64).min(MAX_SLEEP_SECONDS) * 1000),
            "HIBER" => {
                sleep(user, Word::from(right(argument)).min(MAX_SLEEP_SECONDS * 1000));
                user.skip_if(true);
            }
            "WAIT" => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// RESET. A file that is being written is lost, and any older one stays.
    pub(super) fn reset(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        self.tops10.channels.clear();
        self.core().is_writable = false;
        self.enable_traps(0, user);
        self.release_files()?;
        match left(load(user, JBSA)?) {
            0 => Ok(()),
            first_free => store(user, JBFF, first_free.into()),
        }
    }

    /// A word of one of the monitor's tables, if it is one of those that programs commonly ask for.
    fn table_entry(&mut self, user: User<'_, '_>, table: u32, item: u32) -> Result<Option<Word>, Refusal> {
        const THIS_JOB: u32 = HALF;
        const HIGH_SEGMENT: u32 = HALF - 1;
        let microseconds = user.bus.devices.time * MICROSECONDS_A_STEP;
        let item = if table < 0o11 && Word::from(item) == JOB_NUMBER { THIS_JOB } else { item };
        Ok(Some(match (table, item) {
            // .GTPPN and .GTPRG
            (0o2, THIS_JOB) => PROJECT_AND_PROGRAMMER,
            (0o3, THIS_JOB) => self.program_name(),
            // .GTCNF: the date and time, as a whole and in parts
            (0o11, 0o53 | 0o56..=0o63) => {
                let now = self.monitor.time_of_day(microseconds)?;
                let [hour, minute, second] = now.time();
                if item == 0o53 {
                    // Days since 17 November 1858, and the fraction of a day.
                    let years = now.year.saturating_sub(1);
                    let days = years * 365 + years / 4 - years / 100 + years / 400 + now.day_of_year;
                    join(days.wrapping_sub(678_576), ((u64::from(now.hundredths) << 18) / 8_640_000) as u32)
                } else {
                    [now.year, now.month, now.day, hour, minute, second][item as usize - 0o56].into()
                }
            }
            // .GTCNF: a system with disks, login and two segments, of the 5 series or later, and built for FOROTS
            (0o11, 0o17) => 0o750_501_000_000,
            // .GTCNF: version 6.03, the last for the KA10, in its two forms
            (0o11, 0o34) => 0o60_300,
            (0o11, 0o112) => join(0o603, 0),
            // .GTLVD: the areas of the directories, the system and the operator, and the usual protection
            (0o16, 0) => join(1, 1),
            (0o16, 1) => SYSTEM_AREA,
            (0o16, 2) => join(1, 2),
            (0o16, 0o12) => 0o055 << 27,
            // .GTUPM: the origin of the high segment
            (0o100, HIGH_SEGMENT) if !self.core().high.is_empty() => join(self.core().high.start, 0),
            // .GTRDV, .GTRDI and .GTRFN: where the program came from
            (0o135, THIS_JOB) => sixbit_word("SYS"),
            (0o136, THIS_JOB) => SYSTEM_AREA,
            (0o137, THIS_JOB) => self.program_name(),
            // .GTRS0 to .GTRS4: it was in no sub-directory
            (0o145..=0o151, THIS_JOB) => 0,
            _ => return Ok(None),
        }))
    }

    /// TMPCOR, whose argument has a function and the address of a name and an IOWD.
    fn temporary_file(&mut self, user: User<'_, '_>, at: Address) -> Result<(), Refusal> {
        let argument = load(user, at)?;
        let (name, area) = (left(load(user, right(argument))?), load(user, right(argument) + 1)?);
        let (start, room) = (right(area) + 1, (left(area).wrapping_neg() & HALF) as usize);
        let files = &mut self.tops10.temporary;
        // A file also takes a word for its name.
        let free = |files: &BTreeMap<u32, Vec<Word>>| {
            TEMPORARY_SPACE.saturating_sub(files.values().map(|words| words.len() + 1).sum())
        };
        let words = match left(argument) {
            0 => return succeed(user, at, free(files) as Word),
            1 => files.get(&name).cloned(),
            2 => files.remove(&name),
            3 => {
                files.remove(&name);
                if room < free(files) {
                    files.insert(name, (start..).take(room).map(|it| load(user, it)).collect::<Result<_, _>>()?);
                    user.skip_if(true);
                }
                None
            }
            4 | 5 => Some(files.iter().map(|(&name, words)| join(name, words.len() as u32)).collect()),
            _ => None,
        };
        if left(argument) == 5 {
            files.clear();
        }
        let Some(words) = words else { return answer(user, at, free(files) as Word) };
        (start..).zip(&words).take(room).try_for_each(|(address, &word)| answer(user, address, word))?;
        succeed(user, at, words.len() as Word)
    }
}
