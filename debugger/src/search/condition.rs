//! Testing the conditions of breakpoints and watchpoints, which a search may do millions of times.
//!
//! Below the language level, looking a name up costs far more than reading its word. So a condition on integers is
//! worked out once for each address at which it is tested. Anything else is left to the ordinary evaluation.

use retrace_core::{Address, Machine};
use retrace_toolchain::debug::{Format, Home, Local};
use rustc_hash::FxHashMap;

use crate::inspect::expression::Expression;
use crate::inspect::names::Referent;
use crate::spaces::Space;
use crate::symbols::Symbols;
use crate::{Error, Level, Moment, Point, Result, Scope};

/// An expression whose names have been looked up.
enum Term {
    Number(i128),
    Word(Address),
    /// The same in a space that is not the physical one.
    OwnWord(Space, Address),
    Register(usize),
    Local(Local),
    /// BCPL's `vector!index`.
    Element(Box<[Term; 2]>),
    /// A place in [`Conditions::variables`].
    Variable(usize),
    Binary(&'static str, Box<[Term; 2]>),
}

#[derive(Default)]
pub(crate) struct Conditions {
    /// By a point's number and an address.
    terms: FxHashMap<(u32, Address), Option<Term>>,
    /// The language's variables that are tested below its level, with their values where its data was last whole, if
    /// those are known and are integers.
    variables: Vec<(String, Option<i128>)>,
}

impl Conditions {
    /// Whether a point's condition holds.
    pub fn allow(&mut self, point: &Point, moment: &mut Moment) -> Result<bool> {
        let Some((_, condition)) = &point.condition else { return Ok(true) };
        let scope = point.scope();
        moment.in_space(&point.space, |moment| {
            self.test(point.id, condition, scope, moment).map_or_else(|| moment.holds(condition, scope), Ok)
        })
    }

    /// Whether the condition with some number holds, unless the ordinary evaluation must say.
    pub fn test(&mut self, id: u32, condition: &Expression, scope: Scope, moment: &mut Moment) -> Option<bool> {
        if scope.level == Level::Language || !moment.is_running() {
            return None;
        }
        let variables = &mut self.variables;
        let term = self.terms.entry((id, moment.pc()));
        let term = term.or_insert_with(|| Term::of(condition, moment, scope, variables));
        Some(term.as_ref()?.value(&moment.symbols, moment.machine(), variables)? != 0)
    }

    /// Whether a point's condition has been worked out for the address at which a machine stands, and is false.
    #[inline]
    pub fn is_known_false(&self, point: &Point, pc: Address, symbols: &Symbols, machine: &dyn Machine) -> bool {
        matches!(self.terms.get(&(point.id, pc)), Some(Some(term)) if term.value(symbols, machine, &[]) == Some(0))
    }

    /// Whether [`note_step`](Self::note_step) must be called wherever the language's data is whole.
    pub fn need_steps(&self) -> bool {
        !self.variables.is_empty()
    }

    /// Takes the values of the language's variables, if its data is whole here.
    pub fn note_step(&mut self, moment: &mut Moment) -> Result<()> {
        if !self.need_steps() || !moment.is_whole() {
            return Ok(());
        }
        for (name, value) in &mut self.variables {
            *value = match moment.language_text(name) {
                Err(Error::Refused(_)) => None,
                text => text?.and_then(|text| text.trim().parse().ok()),
            };
        }
        Ok(())
    }

    /// Forgets those values, when the machine has moved unseen.
    pub fn forget_values(&mut self) {
        self.variables.iter_mut().for_each(|(_, value)| *value = None);
    }
}

impl Term {
    fn of(
        expression: &Expression,
        moment: &mut Moment,
        scope: Scope,
        variables: &mut Vec<(String, Option<i128>)>,
    ) -> Option<Self> {
        if let Expression::Literal(text) = expression {
            return text.trim().parse().ok().map(Self::Number);
        }
        if let Expression::Binary(operator, operands) = expression {
            let [left, right] = operands.each_ref().map(|operand| Self::of(operand, moment, scope, variables));
            return Some(Self::Binary(operator, Box::new([left?, right?])));
        }
        let Expression::Name(name) = expression else { return None };
        if let Some((vector, index)) = name.rsplit_once('!').filter(|_| moment.symbols.has_frame_rules()) {
            let [vector, index] = [if vector.trim().is_empty() { "0" } else { vector }, index]
                .map(|text| Self::of(&Expression::parse(text, scope.level).ok()?, moment, scope, variables));
            return Some(Self::Element(Box::new([vector?, index?]))).filter(|_| !name.starts_with('*'));
        }
        // What an address or a subscript refers to may change from one pass to the next.
        if name.contains(['*', '[', '(']) || moment.storage_operand(name).is_some() {
            return None;
        }
        match moment.referent(name, scope).ok()? {
            Referent::Data(data) => {
                let is_word = data.count == 1 && data.length == moment.kind().word_size();
                (is_word && data.format == Format::Integer).then(|| match &moment.spaces.view {
                    Space::Physical => Self::Word(data.address),
                    space => Self::OwnWord(space.clone(), data.address),
                })
            }
            Referent::Register(index) => Some(Self::Register(index)),
            Referent::Local(_, local) => Some(Self::Local(local)),
            Referent::Number(number) => Some(Self::Number(number.into())),
            Referent::Argument(_) => None,
            Referent::Language => {
                let place = variables.iter().position(|(known, _)| known == name).unwrap_or(variables.len());
                variables.extend((place == variables.len()).then(|| (name.clone(), None)));
                Some(Self::Variable(place))
            }
        }
    }

    /// Its value, or `None` if the ordinary evaluation must say what that is, or what is wrong.
    fn value(&self, symbols: &Symbols, machine: &dyn Machine, variables: &[(String, Option<i128>)]) -> Option<i128> {
        let kind = machine.setup().kind;
        let integer = |word| i128::from(kind.integer(word));
        let (operator, [left, right]) = match self {
            Self::Number(number) => return Some(*number),
            Self::Word(address) => return machine.storage().word(*address).map(integer),
            Self::OwnWord(space, address) => {
                return machine.storage().word(space.translate(machine, *address)?.0).map(integer);
            }
            Self::Variable(place) => return variables.get(*place)?.1,
            &Self::Local(Local { home: Home::Register(index), .. }) => return Some(integer(machine.register(index))),
            Self::Local(local) => return symbols.innermost(machine).value(machine, local).map(integer),
            &Self::Register(index) => return Some(crate::inspect::register::number(machine, index)),
            Self::Element(operands) => ("!", operands.as_ref()),
            Self::Binary(operator, operands) => (*operator, operands.as_ref()),
        };
        let left = left.value(symbols, machine, variables)?;
        let right = || right.value(symbols, machine, variables);
        match operator {
            "||" => Some((left != 0 || right()? != 0).into()),
            "&&" => Some((left != 0 && right()? != 0).into()),
            "==" | "=" => Some((left == right()?).into()),
            "!=" | "~=" | "<>" => Some((left != right()?).into()),
            "<=" => Some((left <= right()?).into()),
            ">=" => Some((left >= right()?).into()),
            "<" => Some((left < right()?).into()),
            ">" => Some((left > right()?).into()),
            "+" => left.checked_add(right()?),
            "-" => left.checked_sub(right()?),
            "*" => left.checked_mul(right()?),
            "/" => left.checked_div(right()?),
            "%" => left.checked_rem(right()?),
            "!" => {
                let address = left.checked_add(right()?)?.checked_mul(kind.word_size().into())?;
                machine.storage().word(address.try_into().ok()?).map(integer)
            }
            _ => None,
        }
    }
}
