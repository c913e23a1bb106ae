//! Expressions, for `print` and for conditions.
//!
//! A language's names may hold nearly any character (`DO-NN`, `@WS2,0,1`), so there is no lexer. A text is cut at its
//! loosest operator, and whatever has none is a number, a quoted text or a name.

use super::arguments::argument_place;
use super::number::{self, compare, real};
use crate::error::refused;
use crate::{Error, Level, Moment, Result, Scope, Variable};

/// Bounds the depth of the tree, and so of the recursion.
const LONGEST: usize = 1000;

/// From the loosest to the tightest, each longer spelling before any that it contains.
const OPERATORS: [&[&str]; 5] =
    [&["||"], &["&&"], &["==", "!=", "~=", "<>", "<=", ">=", "<", ">", "="], &["+", "-"], &["*", "/", "%"]];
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
        Self::parse_around(text, level, &|_| false)
    }

    /// `is_name` tells the texts that are not to be cut, though they hold an operator.
    fn parse_around(text: &str, level: Level, is_name: &dyn Fn(&str) -> bool) -> Result<Self> {
        let text = text.trim();
        if text.is_empty() || text.len() > LONGEST {
            let cause = if text.is_empty() { "an operand is missing" } else { "the expression is too long" };
            return Err(refused(cause));
        }
        let parse = |text| Self::parse_around(text, level, is_name);
        if let Some((at, operator)) = loosest_operator(text, level)?.filter(|_| !is_name(text)) {
            return Ok(Self::Binary(operator, Box::new([parse(&text[..at])?, parse(&text[at + operator.len()..])?])));
        }
        if let Some(inner) = in_parentheses(text) {
            return parse(inner);
        }
        let constant = || number::assembler_constant(text).filter(|_| level != Level::Language);
        Ok(literal(text).or_else(constant).map_or_else(|| Self::Name(text.to_owned()), Self::Literal))
    }

    /// The arithmetic that a name may be if it is no name, as `I+1` and `-X` are. `LINE-COUNT` is only ever a name.
    pub fn within(name: &str) -> Option<Self> {
        let is_hyphenated = |it: &[u8]| it[1] == b'-' && it[0].is_ascii_alphabetic() && it[2].is_ascii_alphabetic();
        match Self::parse(name, Level::Processor).ok()? {
            _ if name.as_bytes().windows(3).any(is_hyphenated) => None,
            sum @ Self::Binary(..) => Some(sum),
            _ => {
                let negated = Self::parse(name.strip_prefix('-')?, Level::Language).ok()?;
                Some(Self::Binary("-", Box::new([Self::Literal("0".to_owned()), negated])))
            }
        }
    }

    /// Its names, from left to right.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Literal(_) => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Binary(_, operands) => operands.iter().flat_map(Self::names).collect(),
        }
    }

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
            _ if !self.names().is_empty() => Self::Literal("0".to_owned()),
            _ => self.clone(),
        }
    }
}

/// What is inside one pair of parentheses, which `(A) AND (B)` is not. Those in quotes are not counted.
fn in_parentheses(text: &str) -> Option<&str> {
    let inner = text.strip_prefix('(')?.strip_suffix(')')?;
    let step = |depth: u32, character| match character {
        '(' => Some(depth + 1),
        ')' => depth.checked_sub(1),
        _ => Some(depth),
    };
    (inner.contains(['"', '\'']) || inner.chars().try_fold(0, step).is_some()).then_some(inner)
}

/// The value that a number or a quoted text stands for.
pub(crate) fn literal(text: &str) -> Option<String> {
    let quoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    let radix = |prefix, radix| i128::from_str_radix(text.strip_prefix(prefix)?, radix).ok();
    let prefixed = radix("0x", 16).or_else(|| radix("0o", 8)).map(|number| number.to_string());
    quoted('"').or_else(|| quoted('\'')).or(real(text).map(|_| text)).map(str::to_owned).or(prefixed)
}

/// Whether the quote at a place opens one of the 360's constants, such as `C'A+B'`. That of `L'FIELD` does not.
fn opens_constant(text: &str, at: usize) -> bool {
    let before = text[..at].strip_suffix(|letter: char| "CXBPZFHED".contains(letter.to_ascii_uppercase()));
    before.is_some_and(|before| !before.ends_with(char::is_alphanumeric)) && text[at + 1..].contains('\'')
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
            '\'' if level != Level::Language && opens_constant(text, at) => quote = Some(character),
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

fn is_true(value: &str) -> bool {
    !value.is_empty() && real(value) != Some(0.0) && !value.eq_ignore_ascii_case("false")
}

fn integer(value: &str) -> Result<i128> {
    number::integer(value).ok_or_else(|| refused(format!("`{value}` is not an integer")))
}

impl Moment {
    /// An expression, in which an assembler's operand such as `CARD+3(4)` is one name.
    pub(crate) fn expression(&self, text: &str, level: Level) -> Result<Expression> {
        Expression::parse_around(text, level, &|text| level != Level::Language && self.storage_operand(text).is_some())
    }

    /// The value of a name or an expression.
    pub fn evaluate(&mut self, text: &str, scope: Scope) -> Result<Variable> {
        let text = text.trim();
        // Whatever a language knows by this very text wins, even `<` or `1`.
        if scope == Scope::innermost(Level::Language)
            && !text.starts_with(['$', '*'])
            && let Ok(Some(variable)) = self.described_value(text)
        {
            return Ok(variable);
        }
        if scope.level == Level::Language
            && let Ok(variable) = self.named(text, scope)
        {
            return Ok(variable);
        }
        match self.expression(text, scope.level)? {
            Expression::Name(name) => self.name_or_arithmetic(&name, scope),
            expression => self.value(&expression, scope).map(|value| Variable::new(text, value)),
        }
    }

    fn name_or_arithmetic(&mut self, name: &str, scope: Scope) -> Result<Variable> {
        let error = match self.named(name, scope) {
            Err(error @ (Error::Undefined(_) | Error::Refused(_))) => error,
            variable => return variable,
        };
        match (Expression::within(name).map(|expression| self.value(&expression, scope)), error) {
            (Some(Ok(value)), _) => Ok(Variable::new(name, value)),
            (Some(Err(inner @ Error::Refused(_))), Error::Refused(_)) => Err(inner),
            (Some(Err(inner)), _) if inner.is_interruption() => Err(inner),
            (_, error) => Err(error),
        }
    }

    /// The same, as text alone, which is quicker to find.
    pub(crate) fn text_or_arithmetic(&mut self, name: &str, scope: Scope) -> Result<String> {
        match self.named_text(name, scope) {
            Err(Error::Undefined(_) | Error::Refused(_))
                if argument_place(name).is_some() || Expression::within(name).is_some() =>
            {
                Ok(self.name_or_arithmetic(name, scope)?.value)
            }
            text => text,
        }
    }

    pub(crate) fn integer(&mut self, text: &str, scope: Scope) -> Result<i64> {
        let value = self.value(&self.expression(text, scope.level)?, scope)?;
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
            Expression::Name(name) => return self.text_or_arithmetic(name, scope),
            Expression::Binary(operator, operands) => (*operator, operands.as_ref()),
        };
        let truth = |truth: bool| Ok(u8::from(truth).to_string());
        match operator {
            "||" => return truth(self.holds(left, scope)? || self.holds(right, scope)?),
            "&&" => return truth(self.holds(left, scope)? && self.holds(right, scope)?),
            _ => {}
        }
        let (left, right) = (self.value(left, scope)?, self.value(right, scope)?);
        match operator {
            "==" | "=" => truth(compare(&left, &right).is_eq()),
            "!=" | "~=" | "<>" => truth(compare(&left, &right).is_ne()),
            "<=" => truth(compare(&left, &right).is_le()),
            ">=" => truth(compare(&left, &right).is_ge()),
            "<" => truth(compare(&left, &right).is_lt()),
            ">" => truth(compare(&left, &right).is_gt()),
            _ => number::arithmetic(&left, operator, &right),
        }
    }
}
