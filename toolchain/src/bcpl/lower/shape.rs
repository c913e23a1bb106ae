//! Building trees in the shapes that [the IR](crate::bcpl::ir) promises, while keeping the order of effects.

use super::{Lowering, fold};
use crate::bcpl::ir::{Binary, Datum, Expr, MAX_OFFSET, Op, Relation, Symbol, Unary};

impl Lowering<'_> {
    /// Evaluates a tree now, into a temporary.
    pub(super) fn hold(&mut self, value: Expr) -> Expr {
        let temporary = Expr::Variable(self.new_temporary());
        self.push(Op::Assign { place: temporary.clone(), value });
        temporary
    }

    /// A leaf with the value of a tree.
    pub(super) fn leaf(&mut self, value: Expr) -> Expr {
        if value.is_leaf() { value } else { self.hold(value) }
    }

    /// Makes it safe to evaluate `earlier` last, although it was written before the operations from `mark` on, and
    /// before a tree that may hold a call. If it is not, it is evaluated at the mark instead.
    pub(super) fn protect(&mut self, earlier: &mut Expr, mark: usize, call_follows: bool) {
        let (since, variables) = (&self.builder.ops[mark..], &self.builder.variables);
        if since.is_empty() && !call_follows {
            return;
        }
        let assigns = |is_place: &dyn Fn(&Expr) -> bool| {
            since.iter().any(|op| matches!(op, Op::Assign { place, .. } if is_place(place)))
        };
        let is_private = |tree: &Expr| matches!(tree, Expr::Variable(variable) if !variables[*variable].addressed);
        let storage_changes = call_follows || since.iter().any(Op::has_call) || assigns(&|place| !is_private(place));
        let may_change = |node: &Expr| match node {
            Expr::Call(_) => true,
            _ if is_private(node) => assigns(&|place| place == node),
            Expr::Variable(_) | Expr::Static(_) | Expr::Word(..) | Expr::Byte(..) => storage_changes,
            _ => false,
        };
        if earlier.any(may_change) {
            let place = Expr::Variable(self.new_temporary());
            let value = std::mem::replace(earlier, place.clone());
            self.builder.ops.insert(mark, Op::Assign { place, value });
        }
    }

    /// Makes two operands into a pair that fits the scratch registers, and says whether it exchanged them. If `right`
    /// holds a call, `left` has been protected from it.
    pub(super) fn pair(&mut self, left: &mut Expr, right: &mut Expr, may_exchange: bool) -> bool {
        let scratch = self.target.scratch;
        let fits = |first: &Expr, second: &Expr| !second.has_call() && Expr::need_of_pair(first, second) <= scratch;
        if left.has_call() && !fits(left, right) {
            *left = self.hold(std::mem::replace(left, Expr::Constant(0)));
        }
        let is_better_exchanged = !fits(left, right) || (matches!(left, Expr::Constant(_)) && right.is_leaf());
        let is_better_exchanged = is_better_exchanged || (left.is_leaf() && !right.is_leaf());
        if may_exchange && is_better_exchanged && fits(right, left) {
            std::mem::swap(left, right);
            return true;
        }
        if !fits(left, right) {
            *right = self.hold(std::mem::replace(right, Expr::Constant(0)));
            return self.pair(left, right, may_exchange);
        }
        false
    }

    pub(super) fn unary(&self, operator: Unary, operand: Expr) -> Expr {
        match operand {
            Expr::Constant(word) => Expr::Constant(fold::unary(self.target.kind, operator, word)),
            _ => Expr::Unary(operator, operand.into()),
        }
    }

    pub(super) fn binary(&mut self, operator: Binary, mut left: Expr, mut right: Expr) -> Expr {
        let kind = self.target.kind;
        if let (Expr::Constant(left), Expr::Constant(right)) = (&left, &right)
            && let Some(word) = fold::binary(kind, operator, *left, *right)
        {
            return Expr::Constant(word);
        }
        if matches!(operator, Binary::ShiftLeft | Binary::ShiftRight) {
            return self.shift(operator, left, right);
        }
        self.pair(&mut left, &mut right, operator.commutes());
        let Expr::Constant(word) = right else { return Expr::Binary(operator, left.into(), right.into()) };
        match (operator, left) {
            (Binary::Subtract, left) => {
                self.binary(Binary::Add, left, Expr::Constant(fold::unary(kind, Unary::Negate, word)))
            }
            (Binary::Add | Binary::Or | Binary::Xor, left) if word == 0 => left,
            (Binary::Multiply | Binary::Divide, left) if word == 1 => left,
            (Binary::And, left) if word == fold::ones(kind) => left,
            (Binary::Add, Expr::Binary(Binary::Add, inner, offset)) if matches!(*offset, Expr::Constant(_)) => {
                let sum = self.binary(Binary::Add, *offset, right);
                self.binary(Binary::Add, *inner, sum)
            }
            (_, left) => Expr::Binary(operator, left.into(), right.into()),
        }
    }

    /// A count that is negative, or a word's length or more, leaves nothing. Each machine would look only at the count's
    /// low bits, so one that varies is tested first.
    fn shift(&mut self, operator: Binary, mut value: Expr, mut count: Expr) -> Expr {
        let (kind, zero) = (self.target.kind, Expr::Constant(0));
        if let Expr::Constant(word) = count {
            match fold::shift_count(kind, word) {
                None => return self.binary(Binary::And, value, zero),
                Some(0) => return value,
                Some(_) => {}
            }
        } else {
            let (too_far, in_range) = (self.new_label(), self.new_label());
            // In `x <<:= f()`, the call comes before `x` is read.
            count = if count.has_call() { self.hold(count) } else { count };
            value = self.hold(value);
            count = self.leaf(count);
            self.branch(Relation::Less, count.clone(), zero.clone(), too_far);
            self.branch(Relation::Less, count.clone(), Expr::Constant(kind.word_bits().into()), in_range);
            self.push(Op::Label(too_far));
            self.store(value.clone(), zero);
            self.push(Op::Label(in_range));
        }
        self.pair(&mut value, &mut count, false);
        Expr::Binary(operator, value.into(), count.into())
    }

    /// `!pointer`, with a constant part of the pointer as the offset.
    pub(super) fn word(&mut self, pointer: Expr) -> Expr {
        let offset_in = |tree: &Expr| match tree {
            Expr::Binary(Binary::Add, _, offset) if let Expr::Constant(offset) = **offset => {
                u32::try_from(offset).ok().filter(|&offset| offset <= MAX_OFFSET)
            }
            _ => None,
        };
        match (offset_in(&pointer), pointer) {
            (Some(offset), Expr::Binary(_, base, _)) => Expr::Word(base, offset),
            // A back end may take a table's index to be positive, but `(@global)!i` can reach in either direction.
            (None, pointer) if pointer.table_element().is_some_and(|(base, _)| self.is_cell(base)) => {
                Expr::Word(self.hold(pointer).into(), 0)
            }
            // `v!(i + 1)`, whose operands were exchanged to put the leaf on the right.
            (None, Expr::Binary(Binary::Add, index, vector)) => match (offset_in(&index), *index) {
                (Some(offset), Expr::Binary(_, index, _)) => {
                    Expr::Word(self.binary(Binary::Add, *index, *vector).into(), offset)
                }
                (_, index) => Expr::Word(Expr::Binary(Binary::Add, index.into(), vector).into(), 0),
            },
            (_, pointer) => Expr::Word(pointer.into(), 0),
        }
    }

    /// Whether a symbol names a single word, as a static or a global does.
    fn is_cell(&self, symbol: &Symbol) -> bool {
        let Symbol::Data(number) = symbol else { return false };
        matches!(self.module.data[*number as usize].contents[..], [Datum::Constant(_) | Datum::Address(_)])
    }

    /// Assigns to a place that holds no call.
    pub(super) fn store(&mut self, place: Expr, mut value: Expr) {
        if !value.is_leaf() && Expr::need_of_pair(&value, &place) > self.target.scratch {
            value = self.hold(value);
        }
        if place != value {
            self.push(Op::Assign { place, value });
        }
    }
}
