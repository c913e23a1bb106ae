//! What the front end hands to a back end: routines as lists of operations on small trees, and blocks of data.
//!
//! Control flow is all labels and jumps. Trees are shaped so that a back end can evaluate each in one walk, from left
//! to right, and never has to spill:
//!
//! - **A call comes first.** It stands only where evaluation begins: in the left operand, in the first argument, in
//!   the value of an assignment. So no partial result is held over a call.
//! - **No tree [needs](Expr::need) more than [`Convention::scratch`](super::backend::Convention::scratch)
//!   registers.** The rest has been moved into temporary variables. With one, every right operand is a leaf.
//! - **Constants are folded**, and stand on the right of an operator that commutes. `x - 1` arrives as `x + -1`.

mod tree;

use std::fmt;

use retrace_core::Word;

pub(super) use tree::{Binary, Call, Expr, MAX_ARGUMENTS, MAX_OFFSET, Unary};

/// A place in a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    /// A place in the compilation's list of sources.
    pub source: u32,
    pub line: u32,
    pub column: u32,
}

/// A place in [`Routine::variables`].
pub(super) type VariableId = usize;

/// A place in the code, unique in the program. It prints as its name in assembler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Label(pub u32);

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Z{}", self.0)
    }
}

/// Something whose address the assembler settles. It prints as a name that all three assemblers accept.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Routine(u32),
    Data(u32),
    /// One of some routine's [`landings`](Routine::landings).
    Label(Label),
    /// A routine in assembler text.
    External(std::rc::Rc<str>),
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Routine(number) => write!(formatter, "Q{number}"),
            Self::Data(number) => write!(formatter, "Y{number}"),
            Self::Label(label) => label.fmt(formatter),
            Self::External(name) => formatter.write_str(name),
        }
    }
}

/// A comparison of signed numbers, in which minus zero equals zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    /// The relation that holds when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The relation that says the same with its operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }
}

/// A routine whose vectors take more words than this checks the stack.
pub(super) const LARGE_VECTORS: u32 = 256;

/// What only the debugger cares about. A back end passes it to `Emitter::note`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Note {
    /// The code that follows was written here.
    Line { position: Position, step: bool },
    /// A variable comes into scope. Parameters are in scope from the entry.
    Open(VariableId),
    /// It goes out of scope.
    Close(VariableId),
}

/// One operation. No scratch register is live from one to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Op {
    Note(Note),
    Label(Label),
    Jump(Label),
    /// Jumps if the relation holds. The operands are [a pair](Expr::need_of_pair), and a constant is on the right.
    Branch {
        relation: Relation,
        left: Expr,
        right: Expr,
        target: Label,
    },
    /// Jumps to `targets[index]`. The index is known to be in range, though it may be minus zero.
    Table {
        index: Expr,
        targets: Vec<Label>,
    },
    /// Jumps to the value of one of this routine's [`landings`](Routine::landings).
    Goto(Expr),
    /// `place` is a `Variable`, `Static`, `Word` or `Byte`, and holds no call. Either `value` is a leaf, or
    /// `(value, place)` is [a pair](Expr::need_of_pair).
    Assign {
        place: Expr,
        value: Expr,
    },
    /// A call whose result is not wanted.
    Call(Call),
    Return(Option<Expr>),
}

impl Op {
    /// Its trees.
    pub fn trees(&self) -> impl Iterator<Item = &Expr> {
        let (many, last): (&[Expr], _) = match self {
            Self::Branch { left: first, right: last, .. } | Self::Assign { value: first, place: last } => {
                (std::slice::from_ref(first), Some(last))
            }
            Self::Table { index: only, .. } | Self::Goto(only) | Self::Return(Some(only)) => (&[], Some(only)),
            Self::Call(call) => (&call.arguments, Some(&call.callee)),
            _ => (&[], None),
        };
        many.iter().chain(last)
    }

    /// Whether some node of its trees passes a test.
    pub fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        self.trees().any(|tree| tree.any(&test))
    }

    /// Its trees, to be changed.
    pub fn trees_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let (many, last): (&mut [Expr], _) = match self {
            Self::Branch { left: first, right: last, .. } | Self::Assign { value: first, place: last } => {
                (std::slice::from_mut(first), Some(last))
            }
            Self::Table { index: only, .. } | Self::Goto(only) | Self::Return(Some(only)) => (&mut [], Some(only)),
            Self::Call(call) => (&mut call.arguments, Some(&mut call.callee)),
            _ => (&mut [], None),
        };
        many.iter_mut().chain(last)
    }

    /// The labels to which it may jump.
    pub fn targets(&self) -> &[Label] {
        match self {
            Self::Jump(target) | Self::Branch { target, .. } => std::slice::from_ref(target),
            Self::Table { targets, .. } => targets,
            _ => &[],
        }
    }

    pub fn has_call(&self) -> bool {
        matches!(self, Self::Call(_)) || self.trees().next().is_some_and(Expr::has_call)
    }

    /// Whether the next operation can be reached from this one.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Self::Jump(_) | Self::Table { .. } | Self::Goto(_) | Self::Return(_))
    }
}

/// A parameter, a variable or a temporary.
#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// A temporary has none.
    pub name: Option<String>,
    /// Whether a pointer may reach it, so that it must be in a slot.
    pub addressed: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Routine {
    /// The label of its entry.
    pub symbol: Symbol,
    pub name: String,
    pub position: Position,
    /// How many of the first variables are parameters.
    pub parameters: usize,
    pub variables: Vec<Variable>,
    /// Words that its `VEC`s take in the frame, at rising addresses.
    pub vector_words: u32,
    /// It never runs off its end.
    pub body: Vec<Op>,
    /// Whether it was declared with `=`.
    pub is_function: bool,
    /// Labels whose value is taken. `longjump` may arrive at one with nothing right but the stack pointer, so a routine
    /// that has any must save and restore every preserved register. Its variables are all in slots.
    pub landings: Vec<Label>,
    /// Whether it must compare the stack pointer with the limit, once it has taken its frame and before it writes
    /// beyond the parameters. If the stack has passed the limit, it calls `BSTACK`, which does not return.
    pub checks_stack: bool,
}

impl Routine {
    /// Whether a store into `place` may change a leaf.
    pub fn may_change(&self, place: &Expr, leaf: &Expr) -> bool {
        match leaf {
            _ if place.is_leaf() => leaf == place,
            Expr::Variable(variable) => self.variables[*variable].addressed,
            _ => matches!(leaf, Expr::Static(_)),
        }
    }
}

/// Part of a block of data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Datum {
    Constant(Word),
    /// As [`Expr::Address`].
    Address(Symbol),
    /// This many words of zero.
    Zeros(u32),
}

/// A static, a string (already packed), a table or a static's vector.
#[derive(Clone, Debug)]
pub(super) struct Data {
    pub symbol: Symbol,
    /// Only a static has one.
    pub name: Option<String>,
    pub position: Position,
    pub contents: Vec<Datum>,
}

impl Data {
    pub fn words(&self) -> u64 {
        self.contents.iter().map(|datum| if let Datum::Zeros(count) = datum { u64::from(*count) } else { 1 }).sum()
    }
}
