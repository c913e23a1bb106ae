//! The parser's state, and its ways of taking tokens.

use super::lexer::Lexed;
use super::token::{Lexeme, Token};
use super::tree::{File, Identifier};
use super::{Name, Names};
use crate::bcpl::errors::{Checked, Errors, error};
use crate::bcpl::ir::Position;
use crate::bcpl::limits;

pub(super) struct Parser<'a> {
    lexemes: Vec<Lexeme>,
    strings: Vec<Vec<u8>>,
    /// The place of the next token.
    next: usize,
    pub names: &'a Names,
    pub file: File,
    /// Constructs that are open.
    pub depth: u32,
    /// The deepest level that a tree has reached.
    pub deepest: u32,
    /// Whether the end of a line cannot end a command here.
    pub in_parentheses: bool,
    /// The names to which the routine being read applies `@`.
    pub addressed: Vec<Name>,
}

impl<'a> Parser<'a> {
    pub fn new(Lexed { lexemes, strings }: Lexed, names: &'a Names) -> Self {
        let (file, addressed) = (File::default(), Vec::new());
        Self { lexemes, strings, next: 0, names, file, depth: 0, deepest: 0, in_parentheses: false, addressed }
    }

    /// Reports at most one error in each declaration.
    pub fn file(mut self, errors: &mut Errors) -> File {
        while self.peek() != Token::End {
            let start = self.next;
            if self.eat(Token::Semicolon) {
                continue;
            }
            match errors.check(self.declaration()) {
                Some(declaration) => self.file.declarations.extend(declaration),
                None => self.recover(start),
            }
        }
        self.file
    }

    /// Skips to the next declaration that begins a line outside any section.
    fn recover(&mut self, start: usize) {
        let failed_at = std::mem::replace(&mut self.next, start).max(start + 1);
        (self.depth, self.in_parentheses) = (0, false);
        let mut sections = 0;
        loop {
            let Lexeme { token, starts_line, .. } = self.lexeme();
            let is_declaration = starts_line && (token.begins_declaration() || token == Token::And);
            if token == Token::End || (is_declaration && sections == 0 && self.next >= failed_at) {
                return;
            }
            sections += i32::from(token == Token::Open) - i32::from(token == Token::Close);
            self.advance();
        }
    }

    pub fn lexeme(&self) -> Lexeme {
        self.lexemes[self.next]
    }

    pub fn peek(&self) -> Token {
        self.lexemes[self.next].token
    }

    pub fn peek_second(&self) -> Token {
        self.lexemes.get(self.next + 1).map_or(Token::End, |lexeme| lexeme.token)
    }

    pub fn position(&self) -> Position {
        self.lexemes[self.next].position
    }

    pub fn previous(&self) -> Lexeme {
        self.lexemes[self.next.saturating_sub(1)]
    }

    pub fn advance(&mut self) -> Token {
        let token = self.peek();
        self.next += usize::from(token != Token::End);
        token
    }

    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.peek() == token;
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, token: Token, what: &str) -> Checked<()> {
        if self.eat(token) { Ok(()) } else { self.expected(what) }
    }

    pub fn expected<T>(&self, what: &str) -> Checked<T> {
        let place = if self.peek() == Token::End { "after this, but the file ends" } else { "here" };
        error(self.position(), format!("expected {what} {place}"))
    }

    pub fn identifier(&mut self) -> Checked<Identifier> {
        let Lexeme { token: Token::Name(name), position, .. } = self.lexeme() else {
            return self.expected("a name (not a keyword)");
        };
        self.advance();
        Ok(Identifier { name, position })
    }

    pub fn take_string(&mut self, number: u32) -> Vec<u8> {
        std::mem::take(&mut self.strings[number as usize])
    }

    /// One or more items, with a token between them.
    pub fn list<T>(&mut self, separator: Token, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads something that may hold others of its kind.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.depth += 1;
        self.reach(0)?;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Checks that a tree of some height can stand at the present depth.
    pub fn reach(&mut self, height: u32) -> Checked<()> {
        self.deepest = self.deepest.max(self.depth + height);
        if self.depth + height > limits::NESTING {
            let message = format!("this is nested more than {} deep: move a part to a routine", limits::NESTING);
            return error(self.position(), message);
        }
        Ok(())
    }

    /// Reads something with the ends of lines mattering, or not.
    pub fn bracketed<T>(&mut self, in_parentheses: bool, read: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outside = std::mem::replace(&mut self.in_parentheses, in_parentheses);
        let result = read(self);
        self.in_parentheses = outside;
        result
    }

    /// The items of a section, which need nothing between them where one cannot be read as more of the other.
    pub fn section<T>(&mut self, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        self.expect(Token::Open, "{ or $(")?;
        self.bracketed(false, |parser| {
            let mut items = Vec::new();
            loop {
                while parser.eat(Token::Semicolon) {}
                if parser.eat(Token::Close) {
                    return Ok(items);
                }
                items.push(item(parser)?);
                // What begins with a keyword, or follows a section, cannot be mistaken for more of the same item.
                let next = parser.lexeme();
                let is_parted = next.starts_line || matches!(parser.previous().token, Token::Close | Token::Colon);
                // A name that ends its line or its item is more likely an operand whose operator is missing.
                let is_last =
                    |second: &Lexeme| second.starts_line || matches!(second.token, Token::Close | Token::Semicolon);
                let is_stray = match next.token {
                    Token::Name(_) => parser.lexemes.get(parser.next + 1).is_none_or(is_last),
                    token => matches!(token, Token::Number(_) | Token::String(_)),
                };
                if !is_parted && is_stray {
                    return parser.expected("an operator, a semicolon or a new line");
                }
            }
        })
    }
}
