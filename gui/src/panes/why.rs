//! Where a value came from, as a graph of the steps that stored something on the way.

use egui::Ui;
use retrace_debugger::model::{STANDARD_OUTPUT, Step};
use retrace_debugger::{Error, Result, Session, query};

use super::Pane;
use crate::shared::{Request, SharedState, Subject};
use crate::widgets::{Graph, GraphView, bar, entered, field, hint};
use crate::worker::Query;

/// Links that are followed at first, and each time a node is expanded.
const DEPTH: usize = 4;

#[derive(Clone)]
enum Question {
    Value(Subject),
    Printed(Step, usize),
    More(query::Why, usize),
}

pub struct Why {
    typed: String,
    /// With its number, and the branch on which it was put.
    question: Option<(Question, u64, usize)>,
    answer: Query<u64, (query::Why, Graph)>,
    graph: GraphView,
}

impl Default for Why {
    fn default() -> Self {
        let (typed, graph) = Default::default();
        Self { typed, question: None, answer: Query::labelled("Following the data"), graph }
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
        }
        let mut next = None;
        if let Some((question, number, _)) = self.question.clone() {
            self.answer.ask(&shared.link, number, async move |engine| {
                answer(engine.session, &question).await.map(|why| (why.clone(), Graph::new(why.drawing())))
            });
        }
        bar(ui, |ui| {
            if entered(&field(ui, &mut self.typed, "Why the value of", 150.0)) {
                next =
                    Some(Question::Value(Subject { name: self.typed.trim().into(), level: shared.view.scope.level }));
            }
            if let Some((why, graph)) = self.answer.value() {
                self.graph.controls(ui, shared, graph);
                let title = format!("{}{}", why.title, if why.complete { "" } else { " (interrupted)" });
                ui.add(egui::Label::new(egui::RichText::new(title).monospace()).truncate());
            }
        });
        match self.answer.value() {
            Some((why, _)) if why.causes.is_empty() => hint(ui, "No step stored it: it has been so from the start."),
            Some((why, graph)) => self.graph.show(ui, shared, graph, |cause, response| {
                if why.causes[cause].is_expandable() {
                    let tip = "Click to go there; right-click to follow it further back";
                    if response.clone().on_hover_text(tip).secondary_clicked() {
                        next = Some(Question::More(why.clone(), cause));
                    }
                }
            }),
            None if self.answer.is_pending() => hint(ui, "Following the data…"),
            None => hint(
                ui,
                self.answer.error().unwrap_or(
                    "Give a variable, a $register or an *ADDRESS, or right-click one or a printed character, \
                     to see the steps that led to it.",
                ),
            ),
        }
        next.into_iter().for_each(|question| self.put(shared, question));
    }

    fn take(&mut self, request: &Request, shared: &mut SharedState) -> bool {
        let (question, name) = match request {
            Request::Why(subject) => (Question::Value(subject.clone()), subject.name.as_str()),
            &Request::WhyPrinted(step, place) => (Question::Printed(step, place), ""),
            _ => return false,
        };
        name.clone_into(&mut self.typed);
        self.put(shared, question);
        true
    }
}

async fn answer(session: &mut Session, question: &Question) -> Result<query::Why> {
    match question {
        Question::Value(subject) => session.why_async(&subject.name, subject.level, DEPTH).await,
        Question::More(why, cause) => session.expand_async(why, *cause, DEPTH).await,
        &Question::Printed(step, place) => {
            let (mut before, mut is_standard) = (0, false);
            session.output(0..step + 1, |printed| match printed.unit {
                STANDARD_OUTPUT if printed.step < step => before += printed.text.len(),
                unit => is_standard |= unit == STANDARD_OUTPUT,
            })?;
            match is_standard {
                true => session.why_output_async(Some(before + place), DEPTH).await,
                false => Err(Error::Refused("only a character of standard output can be followed back".into())),
            }
        }
    }
}
