//! The terms of an expression, which is decimal or else Boolean.

use rustc_hash::FxHashMap;

use super::externals::Externals;
use super::scope::{ScopeId, Scopes};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::{Grammar, Operator, Value, check_nesting, evaluate, evaluate_within};
use crate::assembler::link::Request;
use crate::assembler::symbols::{SymbolTable, in_upper_case};

/// All 36 bits.
const ONES: i64 = (1 << 36) - 1;

/// The symbols that `SET` defines, as they stand at one statement.
pub(super) type Variables = FxHashMap<String, Value>;

pub(super) fn is_name_character(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_')
}

/// FAP has no parentheses in its expressions, and so allows them in names.
pub(super) fn is_fap_name_character(byte: u8) -> bool {
    is_name_character(byte) || matches!(byte, b'(' | b')' | b':')
}

/// Whether a text can be a symbol: it may start with a digit, as long as it is not a number.
pub(super) fn is_name(text: &str, is_fap: bool) -> bool {
    let is_allowed = if is_fap { is_fap_name_character } else { is_name_character };
    text.bytes().all(is_allowed) && !text.bytes().all(|byte| byte.is_ascii_digit())
}

/// What the expressions of one statement can refer to.
#[derive(Clone, Copy)]
pub(super) struct Terms<'t> {
    pub symbols: &'t SymbolTable,
    pub scopes: &'t Scopes,
    pub externals: &'t Externals<'t>,
    pub request: &'t Request<'t>,
    pub variables: &'t Variables,
    pub scope: ScopeId,
    pub location: i64,
    /// Whether numbers are octal, and the operators `+ - * /` are or, exclusive or, and, and complement.
    pub boolean: bool,
    pub is_fap: bool,
    /// Whether a symbol counts only once its statement has been passed.
    pub only_earlier: bool,
}

impl Terms<'_> {
    pub fn value(mut self, cursor: &mut Cursor) -> Parsed<Value> {
        evaluate(&mut self, cursor)
    }

    /// An expression that may be left out, and is then zero.
    pub fn subfield(self, cursor: &mut Cursor) -> Parsed<i64> {
        if matches!(cursor.peek(), None | Some(b',')) { Ok(0) } else { Ok(self.value(cursor)?.number) }
    }

    pub fn boolean(self) -> Self {
        Self { boolean: true, ..self }
    }

    fn symbol(&self, name: &str) -> Option<Value> {
        let variable = || in_upper_case(name, |name| self.variables.get(name).copied());
        let variable = if self.variables.is_empty() { None } else { variable() };
        let defined = |key: &str| if self.only_earlier { self.symbols.get_earlier(key) } else { self.symbols.get(key) };
        variable.or_else(|| self.scopes.own(self.scope, name, |key| Some(defined(key)?.value))).or_else(|| {
            let name = name.strip_prefix('$').unwrap_or(name);
            let in_vector = self.externals.vector_word(self.scopes.deck(self.scope), name);
            in_vector.map(|address| Value::address(address, 0)).or_else(|| self.external(name))
        })
    }

    /// The value of an entry of another deck, or of the monitor.
    pub fn external(&self, name: &str) -> Option<Value> {
        let in_another_file = || Some(Value::address(self.externals.address(self.request, name)?, 0));
        self.scopes.entry(self.symbols, name).or_else(in_another_file)
    }

    /// A symbol that has parentheses in its name. If there is none, they enclose an expression.
    fn fap_symbol(&mut self, cursor: &mut Cursor, depth: u32) -> Option<Parsed<Value>> {
        let (mut ahead, start) = (*cursor, cursor.at());
        let name = ahead.take_while(|byte| is_fap_name_character(byte) || byte == b'$');
        if !name.contains(['(', ')', ':']) {
            return None;
        }
        if let Some(value) = self.symbol(name) {
            *cursor = ahead;
            return Some(Ok(value));
        }
        let is_whole_name = name.matches('(').count() == name.matches(')').count();
        match self.map_term(cursor, depth) {
            Ok(value) if !is_whole_name || cursor.at() == ahead.at() => Some(Ok(value)),
            Err(fault) if !is_whole_name => Some(Err(fault)),
            _ => Some(fault(start, format!("{name} is not defined"))),
        }
    }

    fn map_term(&mut self, cursor: &mut Cursor, depth: u32) -> Parsed<Value> {
        if cursor.eat(b'(') {
            let value = evaluate_within(self, cursor, depth)?;
            return cursor.expect(b')').map(|()| value);
        }
        if self.boolean && cursor.eat(b'/') {
            return Ok(Value::absolute(!self.term(cursor, check_nesting(cursor, depth)?)?.number & ONES));
        }
        if cursor.eat(b'*') {
            // `**` marks a field that the program fills in; in `**2` the second star multiplies.
            let is_blank = cursor.peek() == Some(b'*') && !cursor.peek_at(1).is_some_and(is_name_character);
            cursor.skip(usize::from(is_blank));
            return Ok(if is_blank { Value::absolute(0) } else { Value::address(self.location, 0) });
        }
        let start = cursor.at();
        let name = cursor.take_while(|byte| is_name_character(byte) || byte == b'$');
        if name.is_empty() {
            cursor.expected("a symbol or a number")
        } else if name.bytes().all(|byte| byte.is_ascii_digit()) {
            match i64::from_str_radix(name, if self.boolean { 8 } else { 10 }) {
                Ok(number) if number <= ONES => Ok(Value::absolute(number)),
                _ if self.boolean && name.contains(['8', '9']) => fault(start, "the digits here are octal"),
                _ => fault(start, "this number does not fit in a word"),
            }
        } else {
            self.symbol(name).map_or_else(|| fault(start, format!("{name} is not defined")), Ok)
        }
    }
}

impl Grammar for Terms<'_> {
    const PARENTHESES: bool = false;

    fn term(&mut self, cursor: &mut Cursor, depth: u32) -> Parsed<Value> {
        if !self.is_fap {
            self.map_term(cursor, depth)
        } else if matches!(cursor.peek(), None | Some(b',')) {
            // A term that is left out is zero, so `-` marks a field that the program fills in.
            Ok(Value::absolute(0))
        } else {
            self.fap_symbol(cursor, depth).unwrap_or_else(|| self.map_term(cursor, depth))
        }
    }

    fn operator(&self, cursor: &mut Cursor) -> Option<Operator> {
        let mut operator = Operator::arithmetic(cursor.peek()?)?;
        if self.boolean {
            operator.apply = match cursor.peek()? {
                b'+' => |left, right| Value::absolute(left.number | right.number),
                b'-' => |left, right| Value::absolute(left.number ^ right.number),
                b'*' => |left, right| Value::absolute(left.number & right.number),
                _ => |left, right| Value::absolute(left.number & !right.number),
            };
        }
        cursor.skip(1);
        Some(operator)
    }
}
