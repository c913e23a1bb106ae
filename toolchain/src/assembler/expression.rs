//! Expressions. Each assembler supplies its own terms and operators.

use super::cursor::{Cursor, Parsed, fault};
use super::limits;

/// A number, and whether it is an address.
///
/// A module is assembled at its final address, so an address already has its final value. The section only says
/// which addresses belong together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Value {
    pub number: i64,
    /// Meaningless if `relocation` is zero.
    pub section: u32,
    /// Addresses added less addresses subtracted: 0 for a plain number and 1 for an address.
    pub relocation: i32,
}

impl Value {
    pub fn absolute(number: i64) -> Self {
        Self { number, section: 0, relocation: 0 }
    }

    pub fn address(number: i64, section: u32) -> Self {
        Self { number, section, relocation: 1 }
    }

    pub fn is_absolute(self) -> bool {
        self.relocation == 0
    }

    pub fn plus(self, other: Self) -> Self {
        let relocation = self.relocation.wrapping_add(other.relocation);
        let section = match (relocation, self.relocation) {
            (0, _) => 0,
            (_, 0) => other.section,
            _ => self.section,
        };
        Self { number: self.number.wrapping_add(other.number), section, relocation }
    }

    pub fn negated(self) -> Self {
        Self { number: self.number.wrapping_neg(), relocation: self.relocation.wrapping_neg(), ..self }
    }
}

/// An operator between two terms.
#[derive(Clone, Copy)]
pub(super) struct Operator {
    /// Higher binds tighter; equals group from the left.
    pub precedence: u8,
    pub apply: fn(Value, Value) -> Value,
}

impl Operator {
    /// The four that all the assemblers have. Division truncates, and gives zero for a zero divisor.
    pub fn arithmetic(sign: u8) -> Option<Self> {
        let (precedence, apply): (u8, fn(Value, Value) -> Value) = match sign {
            b'+' => (1, Value::plus),
            b'-' => (1, |left, right| left.plus(right.negated())),
            b'*' => (2, |left, right| Value::absolute(left.number.wrapping_mul(right.number))),
            b'/' => (2, |left, right| Value::absolute(left.number.checked_div(right.number).unwrap_or(0))),
            _ => return None,
        };
        Some(Self { precedence, apply })
    }
}

/// What differs between the assemblers' expressions.
pub(super) trait Grammar {
    /// Whether parentheses group. If not, [`term`](Self::term) reads whatever does.
    const PARENTHESES: bool = true;

    /// Reads a number, a symbol or the like. A term that holds an expression passes `depth` to [`evaluate_within`].
    fn term(&mut self, cursor: &mut Cursor, depth: u32) -> Parsed<Value>;

    /// Passes the operator that comes next, if one does.
    fn operator(&self, cursor: &mut Cursor) -> Option<Operator> {
        let operator = Operator::arithmetic(cursor.peek()?)?;
        cursor.skip(1);
        Some(operator)
    }
}

/// Reads an expression, stopping at the first character that cannot continue it.
pub(super) fn evaluate(grammar: &mut impl Grammar, cursor: &mut Cursor) -> Parsed<Value> {
    evaluate_within(grammar, cursor, 0)
}

/// As [`evaluate`], for an expression inside `depth` others.
pub(super) fn evaluate_within(grammar: &mut impl Grammar, cursor: &mut Cursor, depth: u32) -> Parsed<Value> {
    chain(grammar, cursor, 0, depth)
}

/// One level further in, unless that is too deep.
pub(super) fn check_nesting(cursor: &Cursor, depth: u32) -> Parsed<u32> {
    if depth >= limits::EXPRESSION_DEPTH {
        return fault(cursor.at(), format!("this expression is nested more than {} deep", limits::EXPRESSION_DEPTH));
    }
    Ok(depth + 1)
}

/// Operands joined by operators that bind tighter than `floor`.
fn chain(grammar: &mut impl Grammar, cursor: &mut Cursor, floor: u8, depth: u32) -> Parsed<Value> {
    let mut left = operand(grammar, cursor, depth)?;
    loop {
        let mut ahead = *cursor;
        match grammar.operator(&mut ahead) {
            Some(operator) if operator.precedence > floor => {
                *cursor = ahead;
                left = (operator.apply)(left, chain(grammar, cursor, operator.precedence, depth)?);
            }
            _ => return Ok(left),
        }
    }
}

fn operand<G: Grammar>(grammar: &mut G, cursor: &mut Cursor, depth: u32) -> Parsed<Value> {
    let depth = check_nesting(cursor, depth)?;
    if cursor.eat(b'-') {
        operand(grammar, cursor, depth).map(Value::negated)
    } else if cursor.eat(b'+') {
        operand(grammar, cursor, depth)
    } else if G::PARENTHESES && cursor.eat(b'(') {
        let value = chain(grammar, cursor, 0, depth)?;
        cursor.expect(b')')?;
        Ok(value)
    } else {
        grammar.term(cursor, depth)
    }
}
