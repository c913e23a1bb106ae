//! Lowering expressions for their values, and as places.

use super::condition::is_test;
use super::constant::Field;
use super::scope::Binding;
use super::{Lowering, fold};
use crate::bcpl::errors::{Checked, error};
use crate::bcpl::ir::{Binary, Call, Datum, Expr, Op, Position, Symbol, VariableId};
use crate::bcpl::syntax::Name;
use crate::bcpl::syntax::tree::{Expression, Form};

/// Where a value is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    Variable(VariableId),
    Return,
}

impl Lowering<'_> {
    /// The tree for an expression. Whatever must happen first has been added to the routine.
    pub(super) fn value(&mut self, expression: &Expression) -> Expr {
        let position = expression.position;
        match &expression.form {
            Form::Number(_) | Form::True | Form::Any | Form::Selector(_) => Expr::Constant(self.constant(expression)),
            Form::Name(name) => {
                let value = self.named_value(*name, position);
                self.or_stand_in(value)
            }
            Form::String(_) | Form::Table(_) => match self.datum(expression) {
                Datum::Address(symbol) => Expr::Address(symbol),
                _ => Expr::Constant(0),
            },
            Form::Call(callee, arguments) => Expr::Call(self.call(callee, arguments).into()),
            Form::Word(pointer) => {
                let pointer = self.value(pointer);
                self.word(pointer)
            }
            Form::Byte(pair) => self.byte(pair),
            Form::Field(pair) => {
                let (word, field) = self.field_word(pair);
                self.extract(word, &field)
            }
            Form::AddressOf(operand) => self.address_of(operand),
            Form::Unary(operator, operand) => {
                let operand = self.value(operand);
                self.unary(*operator, operand)
            }
            Form::Binary(..) if is_test(expression) => self.by_jumps(expression),
            Form::Binary(operator, pair) => {
                let (left, right) = self.operands(pair);
                self.binary(*operator, left, right)
            }
            Form::Relations(..) | Form::Conditional(_) | Form::ValOf(_) => self.by_jumps(expression),
            Form::Vector(_) => self.or_stand_in(error(position, "VEC belongs in LET or STATIC; getvec gives a vector")),
        }
    }

    fn or_stand_in(&mut self, tree: Checked<Expr>) -> Expr {
        self.errors.check(tree).unwrap_or_else(|| Expr::Variable(self.new_temporary()))
    }

    fn named_value(&mut self, name: Name, position: Position) -> Checked<Expr> {
        Ok(match self.resolve(name, position)? {
            Binding::Constant(word) => Expr::Constant(word),
            Binding::Manifest(index) => Expr::Constant(self.manifest(index, position)?),
            Binding::Static(symbol) => Expr::Static(symbol),
            Binding::Routine(symbol) => Expr::Address(symbol),
            Binding::Variable(variable, _) => Expr::Variable(variable),
            Binding::Label(label, _) => {
                self.landings.insert(label);
                Expr::Address(Symbol::Label(label))
            }
        })
    }

    fn operands(&mut self, [left, right]: &[Expression; 2]) -> (Expr, Expr) {
        let mut left = self.value(left);
        let right = self.value_after(&mut left, right);
        (left, right)
    }

    /// The tree for an expression that is evaluated after another.
    pub(super) fn value_after(&mut self, earlier: &mut Expr, expression: &Expression) -> Expr {
        let mark = self.builder.ops.len();
        let value = self.value(expression);
        self.protect(earlier, mark, value.has_call());
        value
    }

    fn byte(&mut self, pair: &[Expression; 2]) -> Expr {
        let (mut vector, mut index) = self.operands(pair);
        self.pair(&mut vector, &mut index, false);
        Expr::Byte(vector.into(), index.into())
    }

    pub(super) fn call(&mut self, callee: &Expression, arguments: &[Expression]) -> Call {
        let callee = self.value(callee);
        let callee = self.leaf(callee);
        let mut marked = Vec::with_capacity(arguments.len());
        for argument in arguments {
            let value = self.value(argument);
            let value = if value.has_call() && !marked.is_empty() { self.hold(value) } else { value };
            marked.push((value, self.builder.ops.len()));
        }
        marked.iter_mut().rev().for_each(|(value, mark)| self.protect(value, *mark, false));
        Call { callee, arguments: marked.into_iter().map(|(value, _)| value).collect() }
    }

    fn field_word(&mut self, [selector, vector]: &[Expression; 2]) -> (Expr, Field) {
        let field = self.field(selector);
        let vector = self.value(vector);
        let pointer = self.binary(Binary::Add, vector, Expr::Constant(field.word.into()));
        (self.word(pointer), field)
    }

    fn extract(&mut self, word: Expr, field: &Field) -> Expr {
        let shifted = self.binary(Binary::ShiftRight, word, Expr::Constant(field.shift.into()));
        let reaches_left_end = field.mask == fold::ones(self.target.kind) >> field.shift;
        if reaches_left_end { shifted } else { self.binary(Binary::And, shifted, Expr::Constant(field.mask)) }
    }

    fn address_of(&mut self, operand: &Expression) -> Expr {
        let address = match &operand.form {
            Form::Word(pointer) => Ok(self.value(pointer)),
            Form::Name(name) => self.named_place(*name, operand.position).map(|place| match place {
                Expr::Static(symbol) => {
                    self.globals.note_address(&symbol, operand.position);
                    Expr::Address(symbol)
                }
                Expr::Variable(variable) => Expr::VariableAddress(variable),
                other => other,
            }),
            _ => error(operand.position, "only a variable or a word of a vector has an address"),
        };
        self.or_stand_in(address)
    }

    fn named_place(&mut self, name: Name, position: Position) -> Checked<Expr> {
        match self.resolve(name, position)? {
            Binding::Variable(variable, _) => Ok(Expr::Variable(variable)),
            Binding::Static(symbol) => {
                self.module.written.insert(symbol.clone());
                Ok(Expr::Static(symbol))
            }
            Binding::Routine(routine) => {
                let cell =
                    self.globals.cell_of(&routine).or(self.module.cells.get(&routine)).cloned().unwrap_or_else(|| {
                        self.new_data(Some(self.names[name].into()), position, vec![Datum::Address(routine.clone())])
                    });
                self.module.cells.insert(routine, cell.clone());
                self.module.written.insert(cell.clone());
                Ok(Expr::Static(cell))
            }
            _ => error(position, format!("{} is a constant, and has no cell of its own", &self.names[name])),
        }
    }

    /// A place that can be both read and written, with no call left in it; and the field, if it is part of a word.
    fn place(&mut self, expression: &Expression) -> (Expr, Option<Field>) {
        let (mut place, field) = match &expression.form {
            Form::Word(_) | Form::Byte(_) => (self.value(expression), None),
            Form::Field(pair) => {
                let (word, field) = self.field_word(pair);
                (word, Some(field))
            }
            Form::Name(name) => {
                let place = self.named_place(*name, expression.position);
                (self.or_stand_in(place), None)
            }
            _ => (self.or_stand_in(error(expression.position, "this cannot be assigned to")), None),
        };
        if let Expr::Word(first, _) | Expr::Byte(first, _) = &mut place
            && first.has_call()
        {
            **first = self.hold(std::mem::replace(first, Expr::Constant(0)));
        }
        (place, field)
    }

    /// `place := value`, or `place operator:= value`. The value is evaluated first.
    pub(super) fn assign(&mut self, place: &Expression, operator: Option<Binary>, value: &Expression) {
        if let (Form::Name(name), None) = (&place.form, operator)
            && let Ok(Binding::Variable(variable, _)) = self.resolve(*name, place.position)
        {
            return self.deliver(value, Destination::Variable(variable));
        }
        let mut value = self.value(value);
        let mark = self.builder.ops.len();
        let (place, field) = self.place(place);
        self.protect(&mut value, mark, false);
        if let Some(operator) = operator {
            let old = field.as_ref().map_or_else(|| place.clone(), |field| self.extract(place.clone(), field));
            value = self.binary(operator, old, value);
        }
        let ones = fold::ones(self.target.kind);
        if let Some(Field { mask, shift, .. }) = field.filter(|field| field.mask != ones) {
            let cut = self.binary(Binary::And, value, Expr::Constant(mask));
            let placed = self.binary(Binary::ShiftLeft, cut, Expr::Constant(shift.into()));
            let kept = self.binary(Binary::And, place.clone(), Expr::Constant(mask << shift ^ ones));
            value = self.binary(Binary::Or, placed, kept);
        }
        self.store(place, value);
    }

    /// The value of an expression that takes jumps to work out.
    fn by_jumps(&mut self, expression: &Expression) -> Expr {
        let (position, temporary) = (self.builder.position, self.new_temporary());
        self.deliver(expression, Destination::Variable(temporary));
        if self.builder.position != position {
            self.resume(position);
        }
        Expr::Variable(temporary)
    }

    /// Puts the value of an expression where it is wanted, from each of its branches.
    pub(super) fn deliver(&mut self, expression: &Expression, destination: Destination) {
        match &expression.form {
            Form::Conditional(parts) => {
                let arm = |lowering: &mut Self, is_true| {
                    let arm = &parts[if is_true { 1 } else { 2 }];
                    lowering.line(arm.position);
                    lowering.deliver(arm, destination);
                };
                self.either(&parts[0], arm);
            }
            _ if is_test(expression) => self.either(expression, |lowering, is_true| {
                lowering.give(Expr::Constant(if is_true { fold::ones(lowering.target.kind) } else { 0 }), destination);
            }),
            Form::ValOf(body) => {
                let end = self.new_label();
                let outer = self.builder.exits.result.replace((destination, end));
                self.block(std::slice::from_ref(body));
                self.builder.exits.result = outer;
                self.push(Op::Label(end));
            }
            _ => {
                let value = self.value(expression);
                self.give(value, destination);
            }
        }
    }

    fn give(&mut self, value: Expr, destination: Destination) {
        match destination {
            Destination::Variable(variable) => self.store(Expr::Variable(variable), value),
            Destination::Return => self.push(Op::Return(Some(value))),
        }
    }
}
