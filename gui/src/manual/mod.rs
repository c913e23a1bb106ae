//! The manual, built into the window: the pages of `docs/`, their links, and a search through them.

mod pages;
mod render;

use egui::{Button, Context, Frame, Key, Panel, RichText, ScrollArea, Ui};
use retrace_debugger::model::WordHelp;

use crate::editor::note_box;
use crate::theme::palette;
use crate::widgets::{entered, field, heading, hint};
use pages::{Hit, PAGES, Page, Sought};

const FIRST_PAGE: &str = "tutorial.md";

#[derive(Default)]
pub struct Manual {
    is_open: bool,
    /// Read when it is first opened.
    pages: Vec<Page>,
    page: usize,
    /// The pages that were left, each with the block that was at its top.
    trail: Vec<(usize, usize)>,
    top: usize,
    /// A block to scroll to.
    wanted: Option<usize>,
    /// The page of the program's language.
    home: Option<usize>,
    /// What the word at which it was opened does. The pages do not describe every instruction.
    help: Option<WordHelp>,
    typed: String,
    sought: Sought,
    hits: Vec<Hit>,
    wants_focus: bool,
    /// Whether the search field has the keyboard.
    is_searching: bool,
}

impl Manual {
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    pub fn close(&mut self) {
        self.is_open = false;
    }

    /// Opens it at a language's page, and at the best match for a word if that language's pages have one.
    pub fn open(&mut self, page: Option<&str>, word: Option<(&str, WordHelp)>) {
        if self.pages.is_empty() {
            self.pages = PAGES.iter().map(|(path, text)| Page::read(path, text)).collect();
            self.pages.sort_by_key(|page| (page.path != FIRST_PAGE, page.folder(), page.title.to_lowercase()));
        }
        self.home = page.and_then(|path| self.pages.iter().position(|page| page.path == path));
        self.typed = word.as_ref().map_or("", |(word, _)| *word).to_owned();
        self.search();
        self.help = word.map(|(_, help)| help);
        if let Some(home) = self.home {
            let kindred = pages::kindred(&self.pages, home);
            let best = self.hits.first().filter(|hit| self.sought.is_whole() && kindred.contains(&hit.page));
            let (page, block) = best.map_or((home, 0), |hit| (hit.page, hit.block));
            self.go_to(page, block);
        }
        (self.is_open, self.wants_focus) = (true, true);
    }

    fn go_to(&mut self, page: usize, block: usize) {
        if self.is_open {
            self.trail.push((self.page, self.top));
        }
        (self.page, self.wanted) = (page, Some(block));
    }

    fn search(&mut self) {
        (self.sought, self.hits) = pages::search(&self.pages, &self.typed, self.home.unwrap_or(self.page));
        self.help = None;
    }

    fn go_to_best(&mut self) {
        self.hits
            .first()
            .map(|hit| (hit.page, hit.block))
            .into_iter()
            .for_each(|(page, block)| self.go_to(page, block));
    }

    pub fn show(&mut self, context: &Context) {
        let (mut is_open, room) = (self.is_open, context.content_rect().shrink(24.0));
        let window = egui::Window::new("Manual").open(&mut is_open).collapsible(false).constrain_to(room.expand(20.0));
        let size = room.size().min(egui::vec2(940.0, 660.0)) - egui::vec2(16.0, 48.0);
        window.default_size(size).default_pos(room.center() - size / 2.0 - egui::vec2(0.0, 20.0)).show(context, |ui| {
            let margin = Frame::new().inner_margin(6);
            Panel::left("contents").frame(margin).exact_size(220.0).resizable(false).show(ui, |ui| self.contents(ui));
            egui::CentralPanel::default().frame(margin).show(ui, |ui| self.page(ui));
        });
        self.is_open = is_open;
    }

    fn contents(&mut self, ui: &mut Ui) {
        let search = field(ui, &mut self.typed, "Search the manual", f32::INFINITY);
        if std::mem::take(&mut self.wants_focus) {
            search.request_focus();
        }
        self.is_searching = search.has_focus();
        if search.changed() {
            self.search();
        }
        if entered(&search) {
            self.go_to_best();
        }
        let mut chosen = None;
        ScrollArea::vertical().id_salt(self.typed.is_empty()).auto_shrink(false).show(ui, |ui| {
            let rows = egui::Layout::top_down_justified(egui::Align::Min);
            chosen = match self.typed.trim() {
                "" => ui.with_layout(rows, |ui| self.page_list(ui)).inner,
                _ => self.hit_list(ui),
            };
        });
        chosen.into_iter().for_each(|(page, block)| self.go_to(page, block));
    }

    fn page_list(&self, ui: &mut Ui) -> Option<(usize, usize)> {
        let (mut chosen, mut folder) = (None, "");
        for (index, page) in self.pages.iter().enumerate() {
            if std::mem::replace(&mut folder, page.folder()) != folder {
                ui.add_space(6.0);
                heading(ui, &format!("{}{}", folder[..1].to_uppercase(), &folder[1..]));
            }
            let is_clicked = ui.add(Button::selectable(index == self.page, &page.title).truncate()).clicked();
            chosen = is_clicked.then_some((index, 0)).or(chosen);
        }
        chosen
    }

    fn hit_list(&self, ui: &mut Ui) -> Option<(usize, usize)> {
        if self.hits.is_empty() {
            hint(ui, "The manual has no passage with all these words.");
        }
        let mut chosen = None;
        for hit in &self.hits {
            let title = RichText::new(&hit.title).color(palette(ui).accent);
            let is_clicked = ui.add(Button::new(title).frame_when_inactive(false).truncate()).clicked();
            chosen = is_clicked.then_some((hit.page, hit.block)).or(chosen);
            ui.label(RichText::new(&hit.excerpt).small().weak());
            ui.add_space(4.0);
        }
        chosen
    }

    fn page(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let back =
                ui.add_enabled(!self.trail.is_empty(), Button::new("Back")).accessible_name("Back in the manual");
            if let Some((page, block)) = self.trail.pop_if(|_| back.clicked()) {
                (self.page, self.wanted) = (page, Some(block));
            }
            let title = &self.pages[self.page].title;
            ui.strong(title).accessible_name(format!("Page: {title}"));
        });
        if let Some(help) = &self.help {
            note_box(ui, palette(ui).accent, |ui| {
                ui.label(RichText::new(&help.heading).monospace().color(palette(ui).keyword));
                ui.label(&help.sentence);
            });
        }
        let is_typing_elsewhere = ui.ctx().text_edit_focused() && !self.is_searching;
        let pages = |key| if is_typing_elsewhere { 0.0 } else { ui.input(|input| input.num_presses(key)) as f32 };
        let distance = (pages(Key::PageUp) - pages(Key::PageDown)) * ui.available_height() * 0.9;
        let (page, wanted, mut link) = (&self.pages[self.page], self.wanted.take(), None);
        ScrollArea::vertical().id_salt(self.page).auto_shrink(false).animated(false).show(ui, |ui| {
            ui.scroll_with_delta(egui::vec2(0.0, distance));
            ui.set_max_width(ui.available_width() - 12.0);
            for (index, block) in page.blocks.iter().enumerate() {
                let shown = ui.scope(|ui| render::block(ui, block, &self.sought));
                link = shown.inner.or(link.take());
                if wanted == Some(index) {
                    ui.scroll_to_rect(shown.response.rect.expand2(egui::vec2(0.0, 30.0)), Some(egui::Align::TOP));
                }
                if shown.response.rect.top() <= ui.clip_rect().top() + 31.0 {
                    self.top = index;
                }
            }
        });
        match link {
            Some(link) if link.starts_with("http") => ui.ctx().open_url(egui::OpenUrl::new_tab(link)),
            Some(link) => {
                pages::follow(&self.pages, self.page, &link).into_iter().for_each(|(to, at)| self.go_to(to, at))
            }
            None => {}
        }
    }
}
