//! The manual's Markdown as blocks of styled text, in which links are followed and words are sought.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// Each page's path under `docs/`, and its text.
pub static PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/pages.rs"));

const MOST_HITS: usize = 60;
/// Characters that an excerpt has before the first word that was sought, and in all.
const LEAD: usize = 24;
const EXCERPT: usize = 100;

#[derive(Clone, Default)]
pub struct Span {
    pub text: String,
    pub is_strong: bool,
    pub is_emphasised: bool,
    pub is_code: bool,
    pub link: Option<String>,
}

#[derive(Clone, Default, PartialEq)]
pub enum Kind {
    #[default]
    Paragraph,
    /// With its level, from 1.
    Heading(usize),
    Code,
    /// Of a list, with its bullet or number.
    Item(String),
    /// Of a table, with each column's share of the width.
    Row {
        is_heading: bool,
        shares: Vec<f32>,
    },
}

#[derive(Default)]
pub struct Block {
    pub kind: Kind,
    /// Only a table's row has more than one.
    pub cells: Vec<Vec<Span>>,
}

pub struct Page {
    pub path: &'static str,
    pub title: String,
    pub blocks: Vec<Block>,
}

pub struct Hit {
    pub page: usize,
    pub block: usize,
    /// The page's title and the heading above it.
    pub title: String,
    pub excerpt: String,
}

pub fn plain(spans: &[Span]) -> String {
    spans.iter().map(|span| span.text.as_str()).collect()
}

impl Block {
    fn text(&self) -> String {
        self.cells.iter().map(|cell| plain(cell)).collect::<Vec<_>>().join("  ")
    }
}

impl Page {
    pub fn read(path: &'static str, markdown: &str) -> Self {
        let (mut blocks, mut style) = (Vec::<Block>::new(), Span::default());
        let (mut lists, mut table, mut in_picture) = (Vec::new(), 0, false);
        for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
            let is_fresh_item =
                blocks.last().is_some_and(|it| matches!(it.kind, Kind::Item(_)) && it.cells[0].is_empty());
            let mut begin = |kind| blocks.push(Block { kind, cells: vec![Vec::new()] });
            let mut span = None;
            match event {
                Event::Start(Tag::Paragraph) if !is_fresh_item => begin(Kind::Paragraph),
                Event::Start(Tag::Heading { level, .. }) => begin(Kind::Heading(level as usize)),
                Event::Start(Tag::CodeBlock(_)) => begin(Kind::Code),
                Event::Start(Tag::List(first)) => lists.push(first),
                Event::End(TagEnd::List(_)) => drop(lists.pop()),
                Event::Start(Tag::Item) => {
                    let number = lists.last_mut().and_then(|next| next.replace((*next)? + 1));
                    begin(Kind::Item(number.map_or("•".to_owned(), |number| format!("{number}."))));
                }
                Event::Start(Tag::Table(_)) => table = blocks.len(),
                Event::Start(tag @ (Tag::TableHead | Tag::TableRow)) => {
                    let kind = Kind::Row { is_heading: tag == Tag::TableHead, shares: Vec::new() };
                    blocks.push(Block { kind, cells: Vec::new() });
                }
                Event::Start(Tag::TableCell) => {
                    blocks.last_mut().into_iter().for_each(|row| row.cells.push(Vec::new()))
                }
                Event::End(TagEnd::Table) => {
                    blocks[table..].iter_mut().flat_map(|row| &mut row.cells).for_each(|cell| separate_code(cell));
                    share_width(&mut blocks[table..]);
                }
                Event::Start(Tag::Strong) | Event::End(TagEnd::Strong) => style.is_strong ^= true,
                Event::Start(Tag::Emphasis) | Event::End(TagEnd::Emphasis) => style.is_emphasised ^= true,
                Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => in_picture ^= true,
                // A link out of the manual to one of the project's files leads nowhere from here.
                Event::Start(Tag::Link { dest_url, .. }) => style.link = leads_somewhere(path, &dest_url),
                Event::End(TagEnd::Link) => style.link = None,
                Event::Text(text) | Event::InlineHtml(text) => {
                    span = Some(Span { text: text.to_string(), ..style.clone() })
                }
                Event::Code(text) => span = Some(Span { text: text.to_string(), is_code: true, ..style.clone() }),
                Event::SoftBreak | Event::HardBreak => span = Some(Span { text: " ".to_owned(), ..style.clone() }),
                _ => {}
            }
            let cell = blocks.last_mut().and_then(|block| block.cells.last_mut());
            cell.into_iter().for_each(|cell| cell.extend(span.take().filter(|_| !in_picture)));
        }
        Self { path, title: blocks.first().map(Block::text).unwrap_or_default(), blocks }
    }

    pub fn folder(&self) -> &'static str {
        self.path.rsplit_once('/').map_or("", |(folder, _)| folder)
    }
}

/// Marks the gap between two pieces of code, which would otherwise read as one.
fn separate_code(cell: &mut [Span]) {
    for index in 1..cell.len().saturating_sub(1) {
        if cell[index - 1].is_code && cell[index + 1].is_code && !cell[index].is_code && cell[index].text == " " {
            cell[index].text = "  ·  ".to_owned();
        }
    }
}

/// Gives each column of a table a width that grows with its longest text, but less than in proportion.
fn share_width(rows: &mut [Block]) {
    let longest =
        |column| rows.iter().filter_map(|row| Some(plain(row.cells.get(column).map(Vec::as_slice)?).len())).max();
    let weights: Vec<_> = (0..).map_while(longest).map(|length| (length.max(6) as f32).powf(0.6)).collect();
    let all: f32 = weights.iter().sum();
    for row in rows {
        if let Kind::Row { shares, .. } = &mut row.kind {
            *shares = weights.iter().map(|weight| weight / all).collect();
        }
    }
}

/// The path under `docs/` and the heading that a link on a page names, unless it leads out of that folder.
fn resolve<'a>(from: &str, link: &'a str) -> Option<(String, &'a str)> {
    let (file, heading) = link.split_once('#').unwrap_or((link, ""));
    let mut parts: Vec<_> = from.split('/').collect();
    for (index, part) in file.split('/').filter(|part| !part.is_empty()).enumerate() {
        parts.truncate(parts.len() - usize::from(index == 0));
        if part == ".." { _ = parts.pop()? } else { parts.push(part) }
    }
    Some((parts.join("/"), heading))
}

fn leads_somewhere(from: &str, link: &str) -> Option<String> {
    let is_page = resolve(from, link).is_some_and(|(target, _)| PAGES.iter().any(|(path, _)| *path == target));
    (is_page || link.starts_with("http")).then(|| link.to_owned())
}

/// The page and the block to which a link leads.
pub fn follow(pages: &[Page], from: usize, link: &str) -> Option<(usize, usize)> {
    let (path, heading) = resolve(pages[from].path, link)?;
    let page = pages.iter().position(|page| page.path == path)?;
    let is_named = |block: &Block| {
        let text = block.text().to_lowercase().replace(' ', "-");
        matches!(block.kind, Kind::Heading(_))
            && text.chars().filter(|it| it.is_alphanumeric() || *it == '-').eq(heading.chars())
    };
    Some((page, pages[page].blocks.iter().position(is_named).unwrap_or(0)))
}

/// What a search looks for.
#[derive(Default)]
pub struct Sought {
    /// In lower case.
    words: Vec<String>,
    /// Whether a part of a longer word counts.
    takes_parts: bool,
}

impl Sought {
    pub fn is_whole(&self) -> bool {
        !self.takes_parts
    }

    fn places<'a>(&'a self, folded: &'a str, word: &'a str) -> impl Iterator<Item = usize> + 'a {
        let is_edge = |character: Option<char>| !character.is_some_and(char::is_alphanumeric);
        folded.match_indices(word).map(|(at, _)| at).filter(move |&at| {
            self.takes_parts
                || is_edge(folded[..at].chars().next_back()) && is_edge(folded[at + word.len()..].chars().next())
        })
    }

    /// The start and length of the next word in a text in lower case.
    pub fn next(&self, folded: &str, from: usize) -> Option<(usize, usize)> {
        self.words.iter().filter_map(|word| Some((self.places(folded, word).find(|&at| at >= from)?, word.len()))).min()
    }
}

/// A page, and then those in other folders to which it links: for a language, its machine's but no other language's.
pub fn kindred(pages: &[Page], home: usize) -> Vec<usize> {
    let links = pages[home].blocks.iter().flat_map(|block| block.cells.iter().flatten());
    let linked = links.filter_map(|span| Some(follow(pages, home, span.link.as_ref()?)?.0));
    [home].into_iter().chain(linked.filter(|&page| pages[page].folder() != pages[home].folder())).collect()
}

/// The blocks that hold all the words, as whole words if any do. The `home` page comes first, and then its kindred; within
/// each, headings and the first cells of rows, which name what they are about.
pub fn search(pages: &[Page], typed: &str, home: usize) -> (Sought, Vec<Hit>) {
    let mut sought =
        Sought { words: typed.split_whitespace().map(str::to_ascii_lowercase).collect(), takes_parts: false };
    let mut found = hits(pages, &sought, home);
    if found.is_empty() {
        sought.takes_parts = true;
        found = hits(pages, &sought, home);
    }
    (sought, found)
}

fn hits(pages: &[Page], sought: &Sought, home: usize) -> Vec<Hit> {
    let (kindred, mut hits) = (kindred(pages, home), Vec::new());
    for (page, Page { title, blocks, .. }) in pages.iter().enumerate() {
        let mut section = title.clone();
        for (block, content) in blocks.iter().enumerate() {
            let text = content.text();
            let folded = text.to_ascii_lowercase();
            if matches!(content.kind, Kind::Heading(2..)) {
                section = format!("{title}: {text}");
            }
            let places: Option<Vec<_>> = sought.words.iter().map(|word| sought.places(&folded, word).next()).collect();
            let Some(&first) = places.as_ref().and_then(|places| places.first()) else { continue };
            let names_it =
                matches!(content.kind, Kind::Heading(_) | Kind::Row { .. }) && first < plain(&content.cells[0]).len();
            let start = text.floor_char_boundary(first.saturating_sub(LEAD));
            let excerpt = text[start..].split_whitespace().skip(usize::from(start > 0 && first > start + LEAD / 2));
            let excerpt = excerpt.collect::<Vec<_>>().join(" ").chars().take(EXCERPT).collect();
            let rank = (page != home, !kindred.contains(&page), !names_it);
            hits.push((rank, Hit { page, block, title: section.clone(), excerpt }));
        }
    }
    hits.sort_by_key(|(rank, _)| *rank);
    hits.into_iter().take(MOST_HITS).map(|(_, hit)| hit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_link_between_pages_leads_to_its_heading() {
        let pages: Vec<_> = PAGES.iter().map(|(path, text)| Page::read(path, text)).collect();
        let mut followed = 0;
        for (index, page) in pages.iter().enumerate() {
            let links = page.blocks.iter().flat_map(|block| block.cells.concat()).filter_map(|span| span.link);
            for link in links.filter(|link| !link.starts_with("http")) {
                let (_, block) = follow(&pages, index, &link).unwrap();
                assert_eq!(block > 0, link.contains('#'), "{link} on {}", page.path);
                followed += 1;
            }
        }
        assert!(followed > 100);
    }
}
