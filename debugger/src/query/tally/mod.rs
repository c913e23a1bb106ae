//! A run's steps, counted by place and by call. Profiles, coverage and graphs are views of this.
//!
//! [`Tally::arrive`] is called for every step, so it keeps only what cannot be added up afterward, and finds the usual
//! ways on from a place without hashing. [`Tally::finished`] works out the rest.

mod accounts;
mod repeats;

use retrace_core::Step;
use rustc_hash::FxHashMap;

pub(super) use accounts::{Account, Path, Site, Station};
use accounts::{CALL, Exit};

use crate::Position;

/// Paths of calls that are told apart. Deeper calls are charged to the last that was.
const MOST_PATHS: usize = 200_000;

/// The number of no site, station, routine or path. It is past the end of every table, so one test serves for both.
pub(super) const NONE: usize = u32::MAX as usize;

/// A call in progress.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    depth: i64,
    routine: usize,
    path: usize,
    /// The station at which it began.
    first: usize,
    /// The station that it is at, and that station's site.
    pub station: usize,
    site: usize,
}

/// What lies under the outermost call.
impl Default for Frame {
    fn default() -> Self {
        Self { depth: i64::MIN, routine: NONE, path: NONE, first: NONE, station: NONE, site: NONE }
    }
}

#[derive(Clone, Default)]
pub(super) struct Tally {
    pub sites: Vec<Site>,
    pub routines: Vec<(String, Account)>,
    pub paths: Vec<Path>,
    pub stations: Vec<Station>,
    /// How often one station followed another, and whether that was by a call.
    pub moves: FxHashMap<(usize, usize, bool), u64>,
    /// Steps that have run, and have yet to be [repeated](Self::repeat). The steps that it is told leave them out.
    pub put_off: Step,
    /// Steps so far that other address spaces have run. Those that it is told leave them out too.
    pub skipped: Step,
    routine_numbers: FxHashMap<String, usize>,
    line_numbers: FxHashMap<Position, usize>,
    station_numbers: FxHashMap<(usize, usize), usize>,
    path_numbers: FxHashMap<(usize, usize), usize>,
    top: Frame,
    callers: Vec<Frame>,
    /// The steps up to which instructions have been charged to sites, and to calls.
    sites_charged: Step,
    calls_charged: Step,
}

impl Tally {
    /// The number of a line's site. For a new line, or none, it is that of the next site to be added.
    pub fn site_number(&mut self, line: Option<Position>) -> usize {
        line.map_or(self.sites.len(), |line| *self.line_numbers.entry(line).or_insert(self.sites.len()))
    }

    /// The station at which the call in progress at a depth began.
    pub fn first_station(&self, depth: i64) -> usize {
        let call = self.callers.iter().chain([&self.top]).rfind(|frame| frame.depth <= depth);
        call.filter(|frame| frame.depth == depth).map_or(NONE, |frame| frame.first)
    }

    pub fn routine(&mut self, name: &str) -> usize {
        *self.routine_numbers.entry(name.to_owned()).or_insert_with(|| {
            self.routines.push((name.to_owned(), Account::default()));
            self.routines.len() - 1
        })
    }

    /// A copy in which every call ends at a step, and all the totals are made up.
    pub fn finished(&self, step: Step) -> Self {
        let mut tally = self.clone();
        tally.charge_site(step);
        tally.charge_call(step);
        while !tally.callers.is_empty() {
            tally.pop(step);
        }
        for (from, station) in self.stations.iter().enumerate() {
            for (place, exit) in station.exits.iter().enumerate().filter(|(_, exit)| exit.count > 0) {
                tally.stations[exit.station as usize].count += exit.count;
                *tally.moves.entry((from, exit.station as usize, place == CALL)).or_default() += exit.count;
            }
        }
        tally.stations.iter().for_each(|station| tally.sites[station.site].account.count(station.count, station.first));
        // A caller comes before its callees.
        for number in (0..tally.paths.len()).rev() {
            let Path { caller, account: Account { cost, .. }, .. } = &mut tally.paths[number];
            cost.inclusive += cost.exclusive;
            if let (Some(caller), inclusive) = (*caller, cost.inclusive) {
                tally.paths[caller].account.cost.inclusive += inclusive;
            }
        }
        tally
    }

    /// The machine is in a routine at a depth, and at the start of a step unless `site` is [`NONE`]. `is_entry` says
    /// that the call is a new one even if the last was of the same routine at the same depth.
    #[inline(always)]
    pub fn arrive(&mut self, step: Step, depth: i64, routine: usize, site: usize, is_entry: bool) {
        if is_entry || depth != self.top.depth || routine != self.top.routine {
            self.change_call(step, depth, routine, site, is_entry);
        } else if site != NONE {
            self.charge_site(step);
            self.move_to(step, site, NONE);
        }
    }

    fn change_call(&mut self, step: Step, depth: i64, routine: usize, site: usize, is_entry: bool) {
        let depth = depth.max(i64::MIN + 1);
        self.charge_site(step);
        self.charge_call(step);
        while self.top.depth > depth {
            self.pop(step);
        }
        let mut came_from = NONE;
        if self.top.depth == depth && (is_entry || self.top.routine != routine) {
            came_from = if is_entry { NONE } else { self.top.station };
            self.pop(step);
        }
        if self.top.depth < depth {
            self.push(step, depth, routine);
        }
        if site != NONE {
            self.move_to(step, site, came_from);
        }
    }

    /// Begins a step in the innermost call. If it is that call's first, `came_from` is the station that jumped to it.
    #[inline(always)]
    fn move_to(&mut self, step: Step, site: usize, came_from: usize) {
        let station = match self.stations.get_mut(self.top.station).map(|station| station.exit_to(site)) {
            Some(Some(exit)) => {
                exit.count += 1;
                exit.station as usize
            }
            Some(_) => self.move_by_hashing(step, site, self.top.station, false),
            None => self.begin_call(step, site, came_from),
        };
        (self.top.station, self.top.site) = (station, site);
    }

    #[inline(always)]
    fn begin_call(&mut self, step: Step, site: usize, came_from: usize) -> usize {
        let caller = self.callers.last().map_or(NONE, |caller| caller.station);
        let called = self.stations.get(caller).map_or(NONE, |caller| caller.exits[CALL].station as usize);
        self.top.first = if came_from != NONE {
            self.move_by_hashing(step, site, came_from, false)
        } else if self.stations.get(called).is_some_and(|it| it.site == site && it.routine == self.top.routine) {
            self.stations[caller].exits[CALL].count += 1;
            called
        } else {
            self.move_by_hashing(step, site, caller, true)
        };
        self.top.first
    }

    /// Counts a move for which a station has no exit, makes it one if there is room, and returns where it leads.
    #[cold]
    fn move_by_hashing(&mut self, step: Step, site: usize, from: usize, is_call: bool) -> usize {
        let routine = self.top.routine;
        let station = *self.station_numbers.entry((site, routine)).or_insert_with(|| {
            let exits = [Exit { site: NONE as u32, station: NONE as u32, count: 0 }; 3];
            self.stations.push(Station { site, routine, count: 0, first: step + self.put_off + self.skipped, exits });
            self.stations.len() - 1
        });
        self.stations[station].count += 1;
        if let Some(origin) = self.stations.get_mut(from) {
            *self.moves.entry((from, station, is_call)).or_default() += 1;
            let (onward, call) = origin.exits.split_at_mut(CALL);
            let may_keep = is_call || origin.routine == routine;
            let free = if is_call { call } else { onward }.iter_mut().find(|exit| exit.site as usize == NONE);
            if let Some(exit) = free.filter(|_| may_keep) {
                (exit.site, exit.station) = (site as u32, station as u32);
            }
        }
        station
    }

    #[inline(always)]
    fn push(&mut self, step: Step, depth: i64, routine: usize) {
        let path = match self.paths.get(self.top.path).map(|caller| caller.last_call) {
            Some((last, path)) if last == routine => path,
            _ => self.path_by_hashing(routine),
        };
        self.paths[path].account.count(1, step + self.put_off + self.skipped);
        self.routines[routine].1.count(1, step + self.put_off + self.skipped);
        self.enter(step, Frame { depth, routine, path, ..Frame::default() });
    }

    #[inline(always)]
    fn enter(&mut self, step: Step, frame: Frame) {
        self.routines[frame.routine].1.enter(step);
        if let Some(site) = self.sites.get_mut(self.top.site) {
            site.account.enter(step);
        }
        self.callers.push(std::mem::replace(&mut self.top, frame));
    }

    /// The path of a call that the innermost makes.
    fn path_by_hashing(&mut self, routine: usize) -> usize {
        let caller = Some(self.top.path).filter(|&path| path != NONE);
        let path = match (self.path_numbers.get(&(self.top.path, routine)), caller) {
            (Some(&path), _) => path,
            (None, Some(caller)) if self.paths.len() >= MOST_PATHS => caller,
            (None, _) => {
                self.path_numbers.insert((self.top.path, routine), self.paths.len());
                self.paths.push(Path { caller, routine, account: Account::default(), last_call: (NONE, NONE) });
                self.paths.len() - 1
            }
        };
        if let Some(caller) = caller {
            self.paths[caller].last_call = (routine, path);
        }
        path
    }

    #[inline(always)]
    fn pop(&mut self, step: Step) {
        self.routines[self.top.routine].1.leave(step);
        self.top = self.callers.pop().unwrap_or_default();
        if let Some(site) = self.sites.get_mut(self.top.site) {
            site.account.leave(step);
        }
    }

    /// Charges the instructions up to a step to the site in progress. A routine's prologue goes to its caller's.
    #[inline(always)]
    fn charge_site(&mut self, step: Step) {
        let cost = step - std::mem::replace(&mut self.sites_charged, step);
        if let Some(Site { account, .. }) = self.sites.get_mut(self.top.site) {
            account.charge(cost);
        } else if let Some(site) = self.callers.last().and_then(|caller| self.sites.get_mut(caller.site)) {
            site.account.cost.exclusive += cost;
        }
    }

    /// The same for the innermost call.
    #[inline(always)]
    fn charge_call(&mut self, step: Step) {
        let cost = step - std::mem::replace(&mut self.calls_charged, step);
        if let Some(path) = self.paths.get_mut(self.top.path) {
            path.account.cost.exclusive += cost;
            self.routines[self.top.routine].1.cost.exclusive += cost;
        }
    }
}
