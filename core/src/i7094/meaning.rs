//! Each instruction in one sentence, and its operands.

use super::opcodes::Operation::{self, *};
use super::opcodes::{Form, INDIRECT_FLAG, Opcode};
use super::registers::{AC, INDEX, MQ, Registers, SI};
use super::word::{self, RIGHT_HALF};
use crate::{Address, Meaning, Operand, Storage, Word};

/// `locate` gives the place in storage of an address that the program goes to, and `locate_operand` of one that it uses.
pub(super) fn meaning(
    registers: &Registers,
    storage: &Storage,
    word: Word,
    locate: &dyn Fn(Address) -> Address,
    locate_operand: &dyn Fn(Address) -> Address,
) -> Option<Meaning> {
    let indexed = |word| word::address(word).wrapping_sub(registers.index(word::tag(word))) & registers.address_mask();
    let operation = Operation::of(word).sense(indexed(word));
    let opcode = operation.opcode()?;
    let address = match opcode.form {
        Form::Indirectable if word & INDIRECT_FLAG == INDIRECT_FLAG => indexed(storage.word(locate(indexed(word)))?),
        _ => indexed(word),
    };
    let located = operands(opcode, word, address).into_iter().map(|operand| match operand {
        Operand::Storage(address, length) => Operand::Storage(locate_operand(address), length),
        Operand::Address(address) if operation == Tib => Operand::Address(registers.mapping.user(address)),
        Operand::Address(address) if operation != Tia => Operand::Address(locate(address)),
        other => other,
    });
    Some(Meaning::new(opcode.name, sentence(operation)?, located.collect()))
}

fn operands(opcode: &Opcode, word: Word, address: Address) -> Vec<Operand> {
    use Operand::{Address as Place, Number, Register};
    let [ac, mq, si] = [AC, MQ, SI].map(Register);
    let (cell, written) = (Operand::Storage(address, 1), word::address(word));
    let index = if word::tag(word) == 0 { Number(0) } else { Register(INDEX + word::tag(word)) };
    match opcode.operation {
        Mpy | Mpr | Vlm | Fmp | Ufm | Ldq | Stq | Slq => vec![mq, cell],
        Dvh | Dvp | Vdh | Vdp => vec![ac, mq, cell],
        Dfad | Dfsb | Dfam | Dfsm | Dufa | Dufs | Duam | Dusm | Dfmp | Dufm | Dfdh | Dfdp | Dld | Dst => {
            vec![ac, mq, Operand::Storage(address, 2)]
        }
        Als | Ars => vec![ac, Number((address & 0o377).into())],
        Lls | Lrs | Lgl | Lgr => vec![ac, mq, Number((address & 0o377).into())],
        Rql => vec![mq, Number((address & 0o377).into())],
        Xca | Xcl | Rnd | Frn => vec![ac, mq],
        Enk => vec![mq],
        Clm | Chs | Ssp | Ssm | Com | Lbt | Pbt => vec![ac],
        Stz | Stl | Zet | Nzt | Enb | Sch | Sdc | Lri | Lpi | Sri | Spi => vec![cell],
        Tze | Tnz | Tpl | Tmi => vec![ac, Place(address)],
        Tqp => vec![mq, Place(address)],
        Tlq => vec![ac, mq, Place(address)],
        Tio | Tif => vec![ac, si, Place(address)],
        Htr | Xec | Tia | Tib | Tra | Ttr | Tov | Tno | Tqo | Esnt | Tco | Tcn | Trc | Tef | Rch | Lch => {
            vec![Place(address)]
        }
        Tsx => vec![Place(written), index],
        Txi | Tix | Txh | Tnx | Txl => vec![Place(written), index, Number(word::decrement(word).into())],
        Lxa | Lac | Lxd | Ldc | Sxa | Sxd | Sca | Scd => vec![Operand::Storage(written, 1), index],
        Axt | Axc => vec![Number(written.into()), index],
        Pax | Pac | Pdx | Pdc | Pxa | Pxd | Pca | Pcd => vec![ac, index],
        Pai | Pia | Oai | Ria | Iia => vec![ac, si],
        Ldi | Sti | Osi | Ris | Iis | Ont | Oft => vec![si, cell],
        Cvr => vec![ac, Place(written)],
        Crq | Caq => vec![mq, Place(written)],
        _ => match opcode.form {
            Form::Indirectable => vec![ac, cell],
            Form::Mask => vec![si, Number((word & RIGHT_HALF) as i64)],
            Form::Direct => vec![Number(address.into())],
            Form::Unit => vec![Number((address & 0o17).into())],
            _ => Vec::new(),
        },
    }
}

#[rustfmt::skip]
fn sentence(operation: Operation) -> Option<&'static str> {
    Some(match operation {
        // Fixed point
        Cla => "Copies the word into the AC as a signed number.",
        Cls => "Copies the word into the AC with the opposite sign.",
        Cal => "Copies the word's 36 bits into the AC, with its sign in bit P.",
        Add => "Adds the word to the AC.",
        Adm => "Adds the word's magnitude to the AC.",
        Sub => "Takes the word from the AC.",
        Sbm => "Takes the word's magnitude from the AC.",
        Acl => "Adds the word's 36 bits to the AC, with any carry out of the left going in at the right.",
        Mpy => "Multiplies the MQ by the word, leaving the product's high half in the AC and its low half in the MQ.",
        Mpr => "Multiplies the MQ by the word, and rounds the high half in the AC.",
        Vlm => "Multiplies the word by as many of the MQ's low bits as the count says.",
        Dvh | Vdh => "Divides the AC and MQ by the word, for a quotient in the MQ and a remainder in the AC, and halts if it cannot.",
        Dvp | Vdp => "Divides the AC and MQ by the word, for a quotient in the MQ and a remainder in the AC, or sets divide check if it cannot.",
        Rnd => "Adds 1 to the AC's magnitude if the MQ's first bit is on.",
        // Floating point
        Fad | Dfad => "Adds a floating-point number to the AC, and normalizes the sum in the AC and MQ.",
        Fsb | Dfsb => "Takes a floating-point number from the AC, and normalizes the difference in the AC and MQ.",
        Fam | Dfam => "Adds a floating-point number's magnitude to the AC, and normalizes the sum.",
        Fsm | Dfsm => "Takes a floating-point number's magnitude from the AC, and normalizes the difference.",
        Ufa | Dufa => "Adds a floating-point number to the AC, without normalizing.",
        Ufs | Dufs => "Takes a floating-point number from the AC, without normalizing.",
        Uam | Duam => "Adds a floating-point number's magnitude to the AC, without normalizing.",
        Usm | Dusm => "Takes a floating-point number's magnitude from the AC, without normalizing.",
        Fmp | Ufm => "Multiplies the floating-point number in the MQ by the word, into the AC and MQ.",
        Dfmp | Dufm => "Multiplies the floating-point number in the AC and MQ by the one in two words.",
        Fdh | Dfdh => "Divides the floating-point number in the AC by the one in storage, and halts if it cannot.",
        Fdp | Dfdp => "Divides the floating-point number in the AC by the one in storage, or sets divide check if it cannot.",
        Frn => "Rounds the floating-point number in the AC by the fraction in the MQ.",
        // Shifting
        Als => "Shifts the AC's magnitude to the left.",
        Ars => "Shifts the AC's magnitude to the right.",
        Lls => "Shifts the magnitudes of the AC and MQ to the left as one, and gives the AC the MQ's sign.",
        Lrs => "Shifts the magnitudes of the AC and MQ to the right as one, and gives the MQ the AC's sign.",
        Lgl => "Shifts the AC and all 36 bits of the MQ to the left as one.",
        Lgr => "Shifts the AC and all 36 bits of the MQ to the right as one.",
        Rql => "Turns the MQ's 36 bits to the left, so that those which leave come in at the right.",
        // Word transmission
        Ldq => "Copies the word into the MQ.",
        Stq => "Copies the MQ into the word.",
        Slq => "Copies the MQ's left half into the word's, and leaves its right half.",
        Sto => "Copies the AC's sign and 35 bits into the word.",
        Slw => "Copies the AC's bit P and 35 bits into the word.",
        Stp => "Replaces the word's first 3 bits with the AC's.",
        Std => "Replaces the word's decrement field with the AC's.",
        Stt => "Replaces the word's tag field with the AC's.",
        Sta => "Replaces the word's address field with the AC's.",
        Stl => "Puts the next instruction's address in the word's address field.",
        Stz => "Clears the word.",
        Dld => "Copies two words into the AC and the MQ.",
        Dst => "Copies the AC and the MQ into two words.",
        Xca => "Swaps the signed numbers in the AC and the MQ.",
        Xcl => "Swaps the 36-bit words in the AC and the MQ.",
        Enk => "Copies the console's keys into the MQ.",
        // Logic
        Ora => "Turns on each bit of the AC that is on in the word.",
        Ors => "Turns on each bit of the word that is on in the AC.",
        Ana => "Keeps only those bits of the AC that are also on in the word.",
        Ans => "Keeps only those bits of the word that are also on in the AC.",
        Era => "Inverts each bit of the AC that is on in the word.",
        Clm => "Clears the AC, all but its sign.",
        Chs => "Inverts the AC's sign.",
        Ssp => "Makes the AC positive.",
        Ssm => "Makes the AC negative.",
        Com => "Inverts every bit of the AC but its sign.",
        // Control
        Htr => "Stops the machine, which goes to the address when it is started again.",
        Hpr => "Stops the machine, which goes on in sequence when it is started again.",
        Nop => "Does nothing.",
        Xec => "Runs the one instruction at the address, as if it stood here.",
        Tra => "Goes to the address.",
        Ttr => "Goes to the address, even in the mode in which other transfers trap.",
        Tze => "Goes to the address if the AC is zero.",
        Tnz => "Goes to the address unless the AC is zero.",
        Tpl => "Goes to the address if the AC's sign is plus.",
        Tmi => "Goes to the address if the AC's sign is minus.",
        Tov => "Goes to the address if the AC has overflowed, and turns that indicator off.",
        Tno => "Goes to the address unless the AC has overflowed, and turns that indicator off.",
        Tqp => "Goes to the address if the MQ's sign is plus.",
        Tqo => "Goes to the address if the MQ has overflowed, and turns that indicator off.",
        Tlq => "Goes to the address if the MQ is less than the AC.",
        Tsx => "Calls the subroutine at the address, leaving minus this instruction's address in the index register.",
        Txi => "Adds the decrement to the index register, and goes to the address.",
        Tix => "If the index register is above the decrement, takes that from it and goes to the address.",
        Tnx => "Goes to the address unless the index register is above the decrement, in which case that is taken from it.",
        Txh => "Goes to the address if the index register is above the decrement.",
        Txl => "Goes to the address unless the index register is above the decrement.",
        Str => "Puts the next instruction's address in word 0, and goes to word 2.",
        Cas => "Goes on if the AC is greater than the word, skips one instruction if they are equal, and two if it is less.",
        Las => "Compares as unsigned numbers: it goes on if the AC is greater, skips one instruction if they are equal, and two if it is less.",
        Zet => "Skips the next instruction if the word's magnitude is zero.",
        Nzt => "Skips the next instruction unless the word's magnitude is zero.",
        Lbt => "Skips the next instruction if the AC's last bit is on.",
        Pbt => "Skips the next instruction if the AC's bit P is on.",
        Dct => "Skips the next instruction unless there has been a divide check, and turns that indicator off.",
        Iot => "Skips the next instruction unless there has been an input-output check, and turns that indicator off.",
        Pse | Mse => "Does the sense operation that its address selects.",
        Slf => "Turns all four sense lights off.",
        Sln => "Turns a sense light on.",
        Slt => "Skips the next instruction if a sense light is on, and turns it off.",
        Swt => "Skips the next instruction if a sense switch is down.",
        // Modes
        Etm => "Makes every transfer that is taken go to word 1 instead.",
        Ltm => "Lets transfers go where they say again.",
        Eftm => "Makes a floating-point overflow or underflow trap to word 10 octal.",
        Lftm => "Makes a floating-point overflow or underflow only set an indicator.",
        Estm => "Makes instructions that select a unit trap, so that a 704 program's can be imitated.",
        Ectm => "Makes the 704's copy instructions trap, so that they can be imitated.",
        Esnt => "Hides the upper half of storage, as for a 704 program, and goes to the address.",
        Lsnm => "Makes all of storage available again.",
        Emtm => "Makes a tag select the OR of up to three index registers, as on the 7090.",
        Lmtm => "Makes a tag select one of seven index registers.",
        // Index transmission
        Lxa => "Copies the word's address field into the index register.",
        Lac => "Puts minus the word's address field in the index register.",
        Lxd => "Copies the word's decrement field into the index register.",
        Ldc => "Puts minus the word's decrement field in the index register.",
        Axt => "Puts the number in the index register.",
        Axc => "Puts minus the number in the index register.",
        Pax => "Copies the AC's address field into the index register.",
        Pac => "Puts minus the AC's address field in the index register.",
        Pdx => "Copies the AC's decrement field into the index register.",
        Pdc => "Puts minus the AC's decrement field in the index register.",
        Sxa => "Copies the index register into the word's address field.",
        Sxd => "Copies the index register into the word's decrement field.",
        Sca => "Puts minus the index register in the word's address field.",
        Scd => "Puts minus the index register in the word's decrement field.",
        Pxa => "Clears the AC, and copies the index register into its address field.",
        Pxd => "Clears the AC, and copies the index register into its decrement field.",
        Pca => "Clears the AC, and puts minus the index register in its address field.",
        Pcd => "Clears the AC, and puts minus the index register in its decrement field.",
        // Sense indicators
        Pai => "Copies the AC into the indicators.",
        Pia => "Copies the indicators into the AC.",
        Ldi => "Copies the word into the indicators.",
        Sti => "Copies the indicators into the word.",
        Oai | Osi | Sil | Sir => "Turns on the indicators that the other operand's bits pick.",
        Ria | Ris | Ril | Rir => "Turns off the indicators that the other operand's bits pick.",
        Iia | Iis | Iil | Iir => "Inverts the indicators that the other operand's bits pick.",
        Tio => "Goes to the address if the indicators that the AC's bits pick are all on.",
        Tif => "Goes to the address if the indicators that the AC's bits pick are all off.",
        Ont | Lnt | Rnt => "Skips the next instruction if the indicators that the other operand's bits pick are all on.",
        Oft | Lft | Rft => "Skips the next instruction if the indicators that the other operand's bits pick are all off.",
        // Conversion
        Cvr => "Replaces characters of the AC, from the right, by their entries in a chain of tables.",
        Crq => "Replaces characters of the MQ, from the left, by their entries in a chain of tables.",
        Caq => "Adds to the AC the entries of the MQ's characters in a chain of tables.",
        // Input and output
        Rds => "Gets the unit that the address names ready to read a record.",
        Wrs => "Gets the unit that the address names ready to write a record.",
        Bsr => "Moves a tape back over one record.",
        Bsf => "Moves a tape back over the last file mark.",
        Wef => "Writes a file mark on a tape.",
        Rew => "Moves a tape back to its start.",
        Run => "Moves a tape back to its start, and takes it out of use.",
        Sdn => "Chooses the density at which a tape is read and written.",
        Enb => "Lets the channels trap on the conditions that the word's bits pick.",
        Rct => "Lets the channels trap again, after a trap has held the others back.",
        Cpy | Cad | Lda => "Traps, in the copy trap mode, so that a program can imitate this instruction of the 704.",
        Tco => "Goes to the address if the channel is busy.",
        Tcn => "Goes to the address unless the channel is busy.",
        Trc => "Goes to the address if the channel has met a parity error, and turns that indicator off.",
        Tef => "Goes to the address if the channel has met the end of a file, and turns that indicator off.",
        Rch => "Starts the channel at once on the command at the address.",
        Lch => "Waits until the channel asks for a command, and gives it the one at the address.",
        Sch => "Copies the channel's registers into the word.",
        Btt => "Skips the next instruction unless a tape has been moved back to its start.",
        Ett => "Skips the next instruction unless a tape has been written up to its end.",
        Spu => "Sends a pulse to the punch's control panel.",
        Spt => "Skips the next instruction if the printer's control panel is sending a pulse.",
        Spr => "Sends a pulse to the printer's control panel, as for moving the paper.",
        Ric | Rdc => "Stops the channel and clears its indicators.",
        // Only on the machine of CTSS
        Sdc => "Copies the channel's counter and error conditions into the word.",
        Tia => "Goes to the address in core A. In a user's program it traps, and so calls the supervisor.",
        Tib => "Goes to the address in core B, with whatever relocation and protection have been loaded.",
        Lri => "Takes from the word the amount that is added to each address of a program in core B.",
        Lpi => "Takes from the word the first and last blocks that a program in core B may use.",
        Sri => "Copies the relocation register into the word.",
        Spi => "Copies the bounds of protection into the word.",
        Sea => "Makes operands come from core A.",
        Seb => "Makes operands come from core B.",
        Ift => "Skips the next instruction if instructions come from core A.",
        Eft => "Skips the next instruction if operands come from core A.",
        Undefined | Indirect => return None,
    })
}
