//! Where a value came from: the steps that stored something on the way, as an outline or a graph.

mod outline;

use egui::{Align2, Button, Rect, Ui, UiBuilder, vec2};
use retrace_debugger::model::{STANDARD_OUTPUT, Step};
use retrace_debugger::{Error, Level, Result, Session, SourceId, query};

use super::Pane;
use crate::editor::definition_in;
use crate::shared::{Request, SharedState, Subject};
use crate::widgets::{Graph, GraphView, Rows, bar, entered, field, file_name, hint, segmented, visible};
use crate::worker::Query;
use outline::Outline;

/// Links that are followed at first, and each time a node is expanded.
const DEPTH: usize = 8;
/// A longer value is not written on its arrow.
const LONGEST_CAPTION: usize = 16;

#[derive(Clone)]
enum Question {
    Value(Subject),
    Printed(Step, usize, Option<String>),
    More(query::Why, usize),
}

struct Answer {
    /// The number of its question.
    number: u64,
    why: query::Why,
    graph: Graph,
    outline: Outline,
    /// The causes that the last question added.
    new: Vec<usize>,
}

impl Answer {
    fn new(number: u64, question: &Question, why: query::Why) -> Self {
        let mut graph = Graph::new(why.drawing());
        graph.strong_lines = why.causes.iter().map(|cause| usize::from(!cause.evaluated.is_empty())).collect();
        let caption =
            |value: &str| (1..=LONGEST_CAPTION).contains(&value.len()).then(|| value.chars().map(visible).collect());
        graph.captions = graph.drawing.links.iter().map(|link| caption(&why.causes[link.from].value)).collect();
        let is_new = |cause: &query::Cause| match question {
            Question::More(old, _) => old.causes.iter().all(|known| known.step != cause.step),
            _ => false,
        };
        let new = (0..why.causes.len()).filter(|&cause| is_new(&why.causes[cause])).collect();
        Self { number, outline: Outline::of(&why), why, graph, new }
    }
}

pub struct Why {
    typed: String,
    /// With its number, and the branch on which it was put.
    question: Option<(Question, u64, usize)>,
    answer: Query<u64, Answer>,
    /// The number of the answer that has been brought into sight.
    revealed: Option<u64>,
    as_graph: bool,
    graph: GraphView,
    rows: Rows,
}

impl Default for Why {
    fn default() -> Self {
        let (typed, question, revealed, as_graph, graph, rows) = Default::default();
        Self { typed, question, answer: Query::labelled("Following the data"), revealed, as_graph, graph, rows }
    }
}

impl Why {
    fn put(&mut self, shared: &SharedState, question: Question) {
        let number = self.question.as_ref().map_or(0, |(_, number, _)| number + 1);
        self.question = Some((question, number, shared.view.branch));
    }
}

impl Pane for Why {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        if self.question.take_if(|(.., branch)| *branch != shared.view.branch).is_some() {
            self.answer.forget();
            self.revealed = None;
        }
        let mut next = None;
        if let Some((question, number, _)) = self.question.clone() {
            self.answer.ask(&shared.link, number, async move |engine| {
                answer(engine.session, &question).await.map(|why| Answer::new(number, &question, why))
            });
        }
        if let Some(answer) = self.answer.value().filter(|it| self.revealed.replace(it.number) != Some(it.number)) {
            self.graph.reveal(answer.new.clone());
            match answer.outline.row_of(&answer.new) {
                Some(row) if self.rows.range().contains(&(row + answer.new.len())) => {}
                Some(row) => self.rows.scroll_to(row.saturating_sub(2)),
                None if matches!(self.question, Some((Question::More(..), ..))) => {}
                None => self.rows.scroll_to(0),
            }
        }
        bar(ui, |ui| {
            if entered(&field(ui, &mut self.typed, "Why the value of", 140.0)) {
                next =
                    Some(Question::Value(Subject { name: self.typed.trim().into(), level: shared.view.scope.level }));
            }
            if let Some(Answer { why, graph, .. }) = self.answer.value() {
                segmented(ui, &mut self.as_graph, [(false, "Outline"), (true, "Graph")]);
                if self.as_graph {
                    self.graph.controls(ui, shared, graph);
                }
                let title = format!("{}{}", why.title, if why.complete { "" } else { " (interrupted)" });
                ui.add(egui::Label::new(egui::RichText::new(title).monospace()).truncate());
            }
        });
        match self.answer.value() {
            Some(Answer { why, .. }) if why.causes.is_empty() => {
                hint(ui, "No step stored it: it has been so from the start.");
                if let Some((Question::Value(subject), ..)) = &self.question {
                    link_to_definition(ui, shared, subject);
                }
            }
            Some(Answer { why, graph, .. }) if self.as_graph => {
                self.graph.show(ui, shared, graph, |ui, cause, shape| {
                    if why.causes[cause].is_expandable()
                        && (more_button(ui, shape.rect, cause) || shape.secondary_clicked())
                    {
                        next = Some(Question::More(why.clone(), cause));
                    }
                })
            }
            Some(Answer { why, outline, new, .. }) => {
                let cause = outline.show(ui, &mut self.rows, shared, why, new);
                next = cause.map(|cause| Question::More(why.clone(), cause)).or(next);
            }
            None if self.answer.is_pending() => hint(ui, "Following the data…"),
            None => hint(
                ui,
                self.answer.error().unwrap_or(
                    "Give a variable, a $register or an *ADDRESS, or right-click one or a printed character, \
                     to see the steps that led to it.",
                ),
            ),
        }
        if let Some(question) = next {
            self.put(shared, question);
            ui.ctx().request_repaint();
        }
    }

    fn take(&mut self, request: &Request, shared: &mut SharedState) -> bool {
        let (question, name) = match request {
            Request::Why(subject) => (Question::Value(subject.clone()), subject.name.as_str()),
            Request::WhyPrinted(step, place, terminal) => (Question::Printed(*step, *place, terminal.clone()), ""),
            _ => return false,
        };
        name.clone_into(&mut self.typed);
        self.put(shared, question);
        true
    }
}

/// Links to the line that defines a name, if the program has one.
fn link_to_definition(ui: &mut Ui, shared: &mut SharedState, subject: &Subject) {
    let view = shared.view.clone();
    let is_of_level = |id: SourceId| matches!(id, SourceId::Document(_)) == (subject.level == Level::Language);
    let found = view.sources.iter().filter(|source| is_of_level(source.id)).find_map(|source| {
        let line = definition_in(view.language_of(source)?, source.text.lines(), &subject.name, 0)?.row as u32 + 1;
        Some((source.place(line, 1), source.line(line)?.split_whitespace().collect::<Vec<_>>().join(" ")))
    });
    let Some((place, text)) = found else { return };
    if bar(ui, |ui| ui.link(format!("It is defined at {}:{}: {text}", file_name(&place.file), place.line)).clicked()) {
        shared.requests.push(Request::Source(place));
    }
}

/// The button in the corner of a node that follows it further.
fn more_button(ui: &mut Ui, shape: Rect, cause: usize) -> bool {
    let corner = Align2::RIGHT_BOTTOM.align_size_within_rect(vec2(26.0, 18.0), shape.shrink(2.0));
    let mut ui = ui.new_child(UiBuilder::new().id_salt(cause).max_rect(corner));
    let button = ui.add_visible(shape.height() > 22.0, Button::new("+").small());
    button.accessible_name("Follow it further").on_hover_text("Follow it further").clicked()
}

async fn answer(session: &mut Session, question: &Question) -> Result<query::Why> {
    match question {
        Question::Value(subject) => session.why_async(&subject.name, subject.level, DEPTH).await,
        Question::More(why, cause) => session.expand_async(why, *cause, DEPTH).await,
        Question::Printed(step, place, terminal) => {
            let (wanted, mut before, mut is_wanted) = (terminal.as_deref().unwrap_or(STANDARD_OUTPUT), 0, false);
            session.output(0..step + 1, |printed| match printed.unit {
                unit if unit == wanted && printed.step < *step => before += printed.text.len(),
                unit => is_wanted |= unit == wanted,
            })?;
            match terminal {
                _ if !is_wanted => {
                    Err(Error::Refused("only a character of standard output or a terminal can be followed back".into()))
                }
                Some(terminal) => session.why_shown_at_async(terminal, before + place, Some(DEPTH)).await,
                None => session.why_output_async(Some(before + place), DEPTH).await,
            }
        }
    }
}
