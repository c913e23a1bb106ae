//! Parsing expressions.

use super::parser::Parser;
use super::token::{Lexeme, Token};
use super::tree::{Expression, Form};
use crate::bcpl::errors::{Checked, error};
use crate::bcpl::ir::{Binary, MAX_ARGUMENTS, Position, Unary};

/// How tightly an operator binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Nothing,
    Conditional,
    Equivalence,
    Or,
    And,
    Not,
    Relation,
    Shift,
    Sum,
    Product,
    Indirection,
    Subscript,
    Call,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Checked<Expression> {
        self.above(Precedence::Nothing)
    }

    pub(super) fn expressions(&mut self) -> Checked<Vec<Expression>> {
        self.list(Token::Comma, Self::expression)
    }

    /// An expression whose operators all bind more tightly than `floor`.
    fn above(&mut self, floor: Precedence) -> Checked<Expression> {
        self.nested(|parser| {
            let mut left = parser.operand(floor)?;
            while let Some(precedence) = parser.infix_power().filter(|&precedence| precedence > floor) {
                left = parser.infix(left, precedence)?;
            }
            Ok(left)
        })
    }

    /// The precedence of the next token, if it carries an expression on.
    fn infix_power(&self) -> Option<Precedence> {
        let Lexeme { token, starts_line, .. } = self.lexeme();
        Some(match token {
            Token::Left | Token::Pling if starts_line && !self.in_parentheses => return None,
            Token::Binary(_) if self.peek_second() == Token::Becomes => return None,
            Token::Left | Token::LeftSquare => Precedence::Call,
            Token::Pling | Token::Percent | Token::Of => Precedence::Subscript,
            Token::Binary(Binary::Multiply | Binary::Divide | Binary::Remainder) => Precedence::Product,
            Token::Binary(Binary::Add | Binary::Subtract) => Precedence::Sum,
            Token::Binary(Binary::ShiftLeft | Binary::ShiftRight) => Precedence::Shift,
            Token::Relation(_) => Precedence::Relation,
            Token::Binary(Binary::And) => Precedence::And,
            Token::Binary(Binary::Or) => Precedence::Or,
            Token::Binary(Binary::Eqv | Binary::Xor) => Precedence::Equivalence,
            Token::Arrow => Precedence::Conditional,
            _ => return None,
        })
    }

    fn infix(&mut self, left: Expression, precedence: Precedence) -> Checked<Expression> {
        let position = left.position;
        let form = match self.peek() {
            Token::Left => Form::Call(left.into(), self.arguments()?),
            Token::LeftSquare => {
                let operands = [left, self.parenthesised()?].into();
                Form::Word(self.node(Form::Binary(Binary::Add, operands), position)?.into())
            }
            Token::Relation(_) => {
                let mut links = Vec::new();
                while let Token::Relation(relation) = self.peek() {
                    self.advance();
                    links.push((relation, self.above(precedence)?));
                }
                Form::Relations(left.into(), links)
            }
            Token::Arrow => {
                self.advance();
                let if_true = self.expression()?;
                self.expect(Token::Comma, "a comma, and the value for when the test fails,")?;
                Form::Conditional([left, if_true, self.expression()?].into())
            }
            operator => {
                self.advance();
                let operands = Box::new([left, self.above(precedence)?]);
                match operator {
                    Token::Binary(binary) => Form::Binary(binary, operands),
                    Token::Percent => Form::Byte(operands),
                    Token::Of => Form::Field(operands),
                    _ => Form::Word(self.node(Form::Binary(Binary::Add, operands), position)?.into()),
                }
            }
        };
        self.node(form, position)
    }

    fn arguments(&mut self) -> Checked<Vec<Expression>> {
        self.advance();
        let arguments = if self.peek() == Token::Right { Vec::new() } else { self.bracketed(true, Self::expressions)? };
        if let Some(extra) = arguments.get(MAX_ARGUMENTS) {
            return error(extra.position, format!("a call can have at most {MAX_ARGUMENTS} arguments"));
        }
        self.expect(Token::Right, "a comma or )")?;
        Ok(arguments)
    }

    fn operand(&mut self, floor: Precedence) -> Checked<Expression> {
        let Lexeme { token, position, .. } = self.lexeme();
        let form = match token {
            Token::Name(name) => Form::Name(name),
            Token::Number(number) => Form::Number(number),
            Token::String(number) => Form::String(self.take_string(number)),
            Token::True => Form::True,
            Token::Query => Form::Any,
            _ => return self.prefixed(floor),
        };
        self.advance();
        Ok(Expression { form, position, height: 1 })
    }

    fn prefixed(&mut self, floor: Precedence) -> Checked<Expression> {
        let position = self.position();
        let after = |parser: &mut Self, precedence: Precedence| {
            parser.advance();
            parser.above(precedence.max(floor)).map(Box::new)
        };
        let form = match self.peek() {
            Token::Left | Token::LeftSquare => return Ok(Expression { position, ..self.parenthesised()? }),
            Token::ValOf => return self.value_of(),
            Token::Binary(Binary::Add) => return after(self, Precedence::Sum).map(|operand| *operand),
            Token::Binary(Binary::Subtract) => Form::Unary(Unary::Negate, after(self, Precedence::Sum)?),
            Token::Abs => Form::Unary(Unary::Abs, after(self, Precedence::Sum)?),
            Token::Not => Form::Unary(Unary::Not, after(self, Precedence::Not)?),
            Token::Pling => Form::Word(after(self, Precedence::Indirection)?),
            Token::Vec => Form::Vector(after(self, Precedence::Nothing)?),
            Token::At => {
                let operand = after(self, Precedence::Indirection)?;
                if let Form::Name(name) = operand.form {
                    self.addressed.push(self.names.folded(name));
                }
                Form::AddressOf(operand)
            }
            Token::Table => {
                self.advance();
                Form::Table(self.expressions()?)
            }
            Token::Selector => {
                self.advance();
                Form::Selector(self.list(Token::Colon, Self::expression)?)
            }
            _ => return self.expected("an expression"),
        };
        self.node(form, position)
    }

    fn parenthesised(&mut self) -> Checked<Expression> {
        let (closer, wanted) = match self.advance() {
            Token::Left => (Token::Right, "an operator or )"),
            _ => (Token::RightSquare, "an operator or ]"),
        };
        let inner = self.bracketed(true, Self::expression)?;
        self.expect(closer, wanted).map(|()| inner)
    }

    fn value_of(&mut self) -> Checked<Expression> {
        let position = self.position();
        self.advance();
        let outside = std::mem::replace(&mut self.deepest, self.depth);
        let form = Form::ValOf(self.command()?.into());
        let height = self.deepest - self.depth;
        self.deepest = self.deepest.max(outside);
        Ok(Expression { form, position, height })
    }

    /// A chain of operators grows upward without the parser recursing, so each node's height is checked.
    fn node(&mut self, form: Form, position: Position) -> Checked<Expression> {
        let tallest = |operands: &[Expression]| operands.iter().map(|operand| operand.height).max().unwrap_or(0);
        let height = 1 + match &form {
            Form::Word(only) | Form::AddressOf(only) | Form::Unary(_, only) | Form::Vector(only) => only.height,
            Form::Byte(pair) | Form::Field(pair) | Form::Binary(_, pair) => pair[0].height.max(pair[1].height),
            Form::Conditional(parts) => tallest(&parts[..]),
            Form::Table(parts) | Form::Selector(parts) => tallest(parts),
            Form::Call(callee, arguments) => callee.height.max(tallest(arguments)),
            Form::Relations(first, links) => links.iter().map(|link| link.1.height).fold(first.height, u32::max),
            _ => 0,
        };
        self.reach(height)?;
        Ok(Expression { form, position, height })
    }
}
