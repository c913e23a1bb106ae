//! The terms of an expression, which is decimal or else Boolean.

use rustc_hash::FxHashMap;

use super::scope::{ScopeId, Scopes};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::{Grammar, Operator, Value, check_nesting, evaluate};
use crate::assembler::symbols::{SymbolTable, in_upper_case};

/// All 36 bits.
const ONES: i64 = (1 << 36) - 1;

/// The symbols that `SET` defines, as they stand at one statement.
pub(super) type Variables = FxHashMap<String, Value>;

pub(super) fn is_name_character(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_')
}

/// Whether a text can be a symbol: it may start with a digit, as long as it is not a number.
pub(super) fn is_name(text: &str) -> bool {
    text.bytes().all(is_name_character) && !text.bytes().all(|byte| byte.is_ascii_digit())
}

/// What the expressions of one statement can refer to.
#[derive(Clone, Copy)]
pub(super) struct Terms<'t> {
    pub symbols: &'t SymbolTable,
    pub scopes: &'t Scopes,
    pub variables: &'t Variables,
    pub scope: ScopeId,
    pub location: i64,
    /// Whether numbers are octal, and the operators `+ - * /` are or, exclusive or, and, and complement.
    pub boolean: bool,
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
        variable.or_else(|| self.scopes.value(self.symbols, self.scope, name))
    }
}

impl Grammar for Terms<'_> {
    fn term(&mut self, cursor: &mut Cursor, depth: u32) -> Parsed<Value> {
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
