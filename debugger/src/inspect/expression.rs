//! Expressions, for `print` and for conditions.
//!
//! A language's names may hold nearly any character (`DO-NN`, `@WS2,0,1`), so there is no lexer. A text is cut at its
//! loosest operator, and whatever has none is a number, a quoted text or a name.

use std::cmp::Ordering;

use crate::error::refused;
use crate::{Error, Level, Moment, Result, Scope, Variable};

/// Bounds the depth of the tree, and so of the recursion.
const LONGEST: usize = 1000;

/// From the loosest to the tightest, each longer spelling before any that it contains.
const OPERATORS: [&[&str]; 5] =
    [&["||"], &["&&"], &["==", "!=", "~=", "<=", ">=", "<", ">", "="], &["+", "-"], &["*", "/", "%"]];
/// The place in [`OPERATORS`] from which they are arithmetic.
const ARITHMETIC: usize = 3;

#[derive(Clone, Debug)]
pub(crate) enum Expression {
    Literal(String),
    Name(String),
    Binary(&'static str, Box<[Expression; 2]>),
}

impl Expression {
    /// At the language level, arithmetic operators need blanks around them, since names may hold them too.
    pub fn parse(text: &str, level: Level) -> Result<Self> {
        let text = text.trim();
        if text.is_empty() || text.len() > LONGEST {
            let cause = if text.is_empty() { "an operand is missing" } else { "the expression is too long" };
            return Err(refused(cause));
        }
        if let Some((at, operator)) = loosest_operator(text, level)? {
            let operands = [Self::parse(&text[..at], level)?, Self::parse(&text[at + operator.len()..], level)?];
            return Ok(Self::Binary(operator, Box::new(operands)));
        }
        if let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            return Self::parse(inner, level);
        }
        Ok(literal(text).map_or_else(|| Self::Name(text.to_owned()), Self::Literal))
    }
}

impl Expression {
    /// The same, with values in place of those names for which `value_of` has one.
    pub fn with_values(&self, value_of: &mut dyn FnMut(&str) -> Result<Option<String>>) -> Result<Self> {
        Ok(match self {
            Self::Name(name) => value_of(name)?.map_or_else(|| self.clone(), Self::Literal),
            Self::Binary(operator, operands) => {
                let [left, right] = operands.as_ref();
                Self::Binary(operator, Box::new([left.with_values(value_of)?, right.with_values(value_of)?]))
            }
            Self::Literal(_) => self.clone(),
        })
    }

    /// The same condition where none of its names is defined, so that each test which has one is false.
    pub fn without_names(&self) -> Self {
        match self {
            Self::Binary(operator @ ("||" | "&&"), operands) => {
                Self::Binary(operator, Box::new(operands.each_ref().map(Self::without_names)))
            }
            _ if self.has_names() => Self::Literal("0".to_owned()),
            _ => self.clone(),
        }
    }

    fn has_names(&self) -> bool {
        match self {
            Self::Binary(_, operands) => operands.iter().any(Self::has_names),
            other => matches!(other, Self::Name(_)),
        }
    }
}

/// The value that a number or a quoted text stands for.
pub(crate) fn literal(text: &str) -> Option<String> {
    let quoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    let radix = |prefix, radix| i128::from_str_radix(text.strip_prefix(prefix)?, radix).ok();
    let prefixed = radix("0x", 16).or_else(|| radix("0o", 8)).map(|number| number.to_string());
    quoted('"').or_else(|| quoted('\'')).or(real(text).map(|_| text)).map(str::to_owned).or(prefixed)
}

/// Rust would also read `inf` and `nan`, which are names here.
fn real(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|_| text.contains(|character: char| character.is_ascii_digit()))
}

/// The last of the loosest operators that stand outside quotes and brackets, and where it is.
fn loosest_operator(text: &str, level: Level) -> Result<Option<(usize, &'static str)>> {
    let mut found: Option<(usize, usize, &'static str)> = None;
    let (mut depth, mut quote, mut resume, mut after_operand) = (0, None, 0, false);
    for (at, character) in text.char_indices() {
        match character {
            _ if at < resume => continue,
            _ if quote.is_some() => quote = quote.filter(|&quote| quote != character),
            '"' | '\'' if !after_operand => quote = Some(character),
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            ' ' => continue,
            _ if depth == 0 && after_operand => {
                let spaced = |end: usize| text[..at].ends_with(' ') && text[end..].starts_with(' ');
                let operators =
                    OPERATORS.iter().enumerate().flat_map(|(rank, all)| all.iter().map(move |&it| (rank, it)));
                let mut here = operators.filter(|(_, operator)| text[at..].starts_with(operator));
                if let Some((rank, operator)) = here.next()
                    && (rank < ARITHMETIC || level != Level::Language || spaced(at + operator.len()))
                {
                    found = found.filter(|&(loosest, ..)| loosest < rank).or(Some((rank, at, operator)));
                    (resume, after_operand) = (at + operator.len(), false);
                    continue;
                }
            }
            _ => {}
        }
        after_operand = !matches!(character, '(' | '[');
    }
    if quote.is_some() { Err(refused("a quotation mark is not closed")) } else { Ok(found.map(|(_, at, it)| (at, it))) }
}

/// Numbers compare as numbers, and anything else as text.
fn compare(left: &str, right: &str) -> Ordering {
    let integers =
        left.trim().parse::<i128>().ok().zip(right.trim().parse().ok()).map(|(left, right)| left.cmp(&right));
    integers.or_else(|| real(left)?.partial_cmp(&real(right)?)).unwrap_or_else(|| left.cmp(right))
}

fn is_true(value: &str) -> bool {
    !value.is_empty() && real(value) != Some(0.0) && !value.eq_ignore_ascii_case("false")
}

fn integer(value: &str) -> Result<i128> {
    value.trim().parse().map_err(|_| refused(format!("`{value}` is not an integer")))
}

impl Moment {
    /// The value of a name or an expression.
    pub fn evaluate(&mut self, text: &str, scope: Scope) -> Result<Variable> {
        let text = text.trim();
        // Whatever a language knows by this very text wins, even `<` or `1`.
        if scope.level == Level::Language
            && let Ok(variable) = self.named(text, scope)
        {
            return Ok(variable);
        }
        match Expression::parse(text, scope.level)? {
            Expression::Name(name) => self.named(&name, scope),
            expression => self.value(&expression, scope).map(|value| Variable::new(text, value)),
        }
    }

    pub(crate) fn integer(&mut self, text: &str, scope: Scope) -> Result<i64> {
        let value = self.value(&Expression::parse(text, scope.level)?, scope)?;
        integer(&value)?.try_into().map_err(|_| refused(format!("{value} is too large")))
    }

    /// Whether a condition holds. One that names something undefined does not.
    pub(crate) fn holds(&mut self, condition: &Expression, scope: Scope) -> Result<bool> {
        match self.value(condition, scope) {
            Err(Error::Undefined(_)) => Ok(false),
            value => Ok(is_true(&value?)),
        }
    }

    fn value(&mut self, expression: &Expression, scope: Scope) -> Result<String> {
        let (operator, [left, right]) = match expression {
            Expression::Literal(value) => return Ok(value.clone()),
            Expression::Name(name) => return self.named_text(name, scope),
            Expression::Binary(operator, operands) => (*operator, operands.as_ref()),
        };
        let truth = |truth: bool| Ok(u8::from(truth).to_string());
        match operator {
            "||" => return truth(self.holds(left, scope)? || self.holds(right, scope)?),
            "&&" => return truth(self.holds(left, scope)? && self.holds(right, scope)?),
            _ => {}
        }
        let (left, right) = (self.value(left, scope)?, self.value(right, scope)?);
        let arithmetic = match operator {
            "==" | "=" => return truth(compare(&left, &right).is_eq()),
            "!=" | "~=" => return truth(compare(&left, &right).is_ne()),
            "<=" => return truth(compare(&left, &right).is_le()),
            ">=" => return truth(compare(&left, &right).is_ge()),
            "<" => return truth(compare(&left, &right).is_lt()),
            ">" => return truth(compare(&left, &right).is_gt()),
            "+" => i128::checked_add,
            "-" => i128::checked_sub,
            "*" => i128::checked_mul,
            "/" => i128::checked_div,
            _ => i128::checked_rem,
        };
        let result = arithmetic(integer(&left)?, integer(&right)?);
        result
            .map(|result| result.to_string())
            .ok_or_else(|| refused(format!("{left} {operator} {right} has no value")))
    }
}
