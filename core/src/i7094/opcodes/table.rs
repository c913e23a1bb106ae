//! A row for each instruction.

use super::{Channels, Form, Opcode};

macro_rules! instruction_set {
    ($($operation:ident $mnemonic:literal $code:literal $address:literal $form:ident $channels:ident $name:literal;)*) => {
        /// What an instruction does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(in crate::i7094) enum Operation {
            $(#[doc = $name] $operation,)*
            /// An operation code that the machine does not have.
            Undefined,
            /// An instruction that must first fetch its address; only [`Operation::to_execute`] gives this.
            Indirect,
        }

        /// Every instruction, in the order of [`Operation`].
        pub(in crate::i7094) const OPCODES: &[Opcode] = &[$(Opcode {
            operation: Operation::$operation,
            mnemonic: $mnemonic,
            name: $name,
            code: $code,
            address: $address,
            form: Form::$form,
            channels: Channels::$channels,
        },)*];

        /// Puts in a table, for each operation that passes a test, a function specialized to its row.
        macro_rules! specialize {
            ($table:ident, $function:ident, $test:ident) => {
                $(if $test(Operation::$operation) {
                    $table[Operation::$operation as usize] = Self::$function::<{ Operation::$operation as usize }>;
                })*
            };
        }
        pub(in crate::i7094) use specialize;
    };
}

instruction_set! {
    // Fixed point
    Cla "CLA" 0o0500 0 Indirectable None "Clear and add";
    Cls "CLS" 0o0502 0 Indirectable None "Clear and subtract";
    Cal "CAL" 0o4500 0 Indirectable None "Clear and add logical word";
    Add "ADD" 0o0400 0 Indirectable None "Add";
    Adm "ADM" 0o0401 0 Indirectable None "Add magnitude";
    Sub "SUB" 0o0402 0 Indirectable None "Subtract";
    Sbm "SBM" 0o4400 0 Indirectable None "Subtract magnitude";
    Acl "ACL" 0o0361 0 Indirectable None "Add and carry logical word";
    Mpy "MPY" 0o0200 0 Indirectable None "Multiply";
    Mpr "MPR" 0o4200 0 Indirectable None "Multiply and round";
    Vlm "VLM" 0o0204 0 Count None "Variable-length multiply";
    Dvh "DVH" 0o0220 0 Indirectable None "Divide or halt";
    Dvp "DVP" 0o0221 0 Indirectable None "Divide or proceed";
    Vdh "VDH" 0o0224 0 Count None "Variable-length divide or halt";
    Vdp "VDP" 0o0225 0 Count None "Variable-length divide or proceed";
    Rnd "RND" 0o0760 0o10 Fixed None "Round";
    // Floating point
    Fad "FAD" 0o0300 0 Indirectable None "Floating add";
    Fsb "FSB" 0o0302 0 Indirectable None "Floating subtract";
    Fam "FAM" 0o0304 0 Indirectable None "Floating add magnitude";
    Fsm "FSM" 0o0306 0 Indirectable None "Floating subtract magnitude";
    Ufa "UFA" 0o4300 0 Indirectable None "Unnormalized floating add";
    Ufs "UFS" 0o4302 0 Indirectable None "Unnormalized floating subtract";
    Uam "UAM" 0o4304 0 Indirectable None "Unnormalized add magnitude";
    Usm "USM" 0o4306 0 Indirectable None "Unnormalized subtract magnitude";
    Fmp "FMP" 0o0260 0 Indirectable None "Floating multiply";
    Ufm "UFM" 0o4260 0 Indirectable None "Unnormalized floating multiply";
    Fdh "FDH" 0o0240 0 Indirectable None "Floating divide or halt";
    Fdp "FDP" 0o0241 0 Indirectable None "Floating divide or proceed";
    Frn "FRN" 0o0760 0o11 Fixed None "Floating round";
    Dfad "DFAD" 0o0301 0 Indirectable None "Double-precision floating add";
    Dfsb "DFSB" 0o0303 0 Indirectable None "Double-precision floating subtract";
    Dfam "DFAM" 0o0305 0 Indirectable None "Double-precision floating add magnitude";
    Dfsm "DFSM" 0o0307 0 Indirectable None "Double-precision floating subtract magnitude";
    Dufa "DUFA" 0o4301 0 Indirectable None "Double-precision unnormalized add";
    Dufs "DUFS" 0o4303 0 Indirectable None "Double-precision unnormalized subtract";
    Duam "DUAM" 0o4305 0 Indirectable None "Double-precision unnormalized add magnitude";
    Dusm "DUSM" 0o4307 0 Indirectable None "Double-precision unnormalized subtract magnitude";
    Dfmp "DFMP" 0o0261 0 Indirectable None "Double-precision floating multiply";
    Dufm "DUFM" 0o4261 0 Indirectable None "Double-precision unnormalized multiply";
    Dfdh "DFDH" 0o4240 0 Indirectable None "Double-precision floating divide or halt";
    Dfdp "DFDP" 0o4241 0 Indirectable None "Double-precision floating divide or proceed";
    // Shifting
    Als "ALS" 0o0767 0 Direct None "Accumulator left shift";
    Ars "ARS" 0o0771 0 Direct None "Accumulator right shift";
    Lls "LLS" 0o0763 0 Direct None "Long left shift";
    Lrs "LRS" 0o0765 0 Direct None "Long right shift";
    Lgl "LGL" 0o4763 0 Direct None "Logical left shift";
    Lgr "LGR" 0o4765 0 Direct None "Logical right shift";
    Rql "RQL" 0o4773 0 Direct None "Rotate MQ left";
    // Word transmission
    Ldq "LDQ" 0o0560 0 Indirectable None "Load MQ";
    Stq "STQ" 0o4600 0 Indirectable None "Store MQ";
    Slq "SLQ" 0o4620 0 Indirectable None "Store left half of MQ";
    Sto "STO" 0o0601 0 Indirectable None "Store";
    Slw "SLW" 0o0602 0 Indirectable None "Store logical word";
    Stp "STP" 0o0630 0 Indirectable None "Store prefix";
    Std "STD" 0o0622 0 Indirectable None "Store decrement";
    Stt "STT" 0o0625 0 Indirectable None "Store tag";
    Sta "STA" 0o0621 0 Indirectable None "Store address";
    Stl "STL" 0o4625 0 Indirectable None "Store instruction location counter";
    Stz "STZ" 0o0600 0 Indirectable None "Store zero";
    Dld "DLD" 0o0443 0 Indirectable None "Double load";
    Dst "DST" 0o4603 0 Indirectable None "Double store";
    Xca "XCA" 0o0131 0 Bare None "Exchange AC and MQ";
    Xcl "XCL" 0o4130 0 Bare None "Exchange logical AC and MQ";
    Enk "ENK" 0o0760 0o4 Fixed None "Enter keys";
    // Logic
    Ora "ORA" 0o4501 0 Indirectable None "OR to accumulator";
    Ors "ORS" 0o4602 0 Indirectable None "OR to storage";
    Ana "ANA" 0o4320 0 Indirectable None "AND to accumulator";
    Ans "ANS" 0o0320 0 Indirectable None "AND to storage";
    Era "ERA" 0o0322 0 Indirectable None "Exclusive OR to accumulator";
    Clm "CLM" 0o0760 0 Fixed None "Clear magnitude";
    Chs "CHS" 0o0760 0o2 Fixed None "Change sign";
    Ssp "SSP" 0o0760 0o3 Fixed None "Set sign plus";
    Ssm "SSM" 0o4760 0o3 Fixed None "Set sign minus";
    Com "COM" 0o0760 0o6 Fixed None "Complement magnitude";
    // Control
    Htr "HTR" 0o0000 0 Indirectable None "Halt and transfer";
    Hpr "HPR" 0o0420 0 Bare None "Halt and proceed";
    Nop "NOP" 0o0761 0 Bare None "No operation";
    Xec "XEC" 0o0522 0 Indirectable None "Execute";
    Tra "TRA" 0o0020 0 Indirectable None "Transfer";
    Ttr "TTR" 0o0021 0 Indirectable None "Trap transfer";
    Tze "TZE" 0o0100 0 Indirectable None "Transfer on zero";
    Tnz "TNZ" 0o4100 0 Indirectable None "Transfer on no zero";
    Tpl "TPL" 0o0120 0 Indirectable None "Transfer on plus";
    Tmi "TMI" 0o4120 0 Indirectable None "Transfer on minus";
    Tov "TOV" 0o0140 0 Indirectable None "Transfer on overflow";
    Tno "TNO" 0o4140 0 Indirectable None "Transfer on no overflow";
    Tqp "TQP" 0o0162 0 Indirectable None "Transfer on MQ plus";
    Tqo "TQO" 0o0161 0 Indirectable None "Transfer on MQ overflow";
    Tlq "TLQ" 0o0040 0 Indirectable None "Transfer on low MQ";
    Tsx "TSX" 0o0074 0 Direct None "Transfer and set index";
    Txi "TXI" 0o1000 0 Decrement None "Transfer with index incremented";
    Tix "TIX" 0o2000 0 Decrement None "Transfer on index";
    Txh "TXH" 0o3000 0 Decrement None "Transfer on index high";
    Str "STR" 0o5000 0 Decrement None "Store location and trap";
    Tnx "TNX" 0o6000 0 Decrement None "Transfer on no index";
    Txl "TXL" 0o7000 0 Decrement None "Transfer on index low or equal";
    Cas "CAS" 0o0340 0 Indirectable None "Compare accumulator with storage";
    Las "LAS" 0o4340 0 Indirectable None "Logical compare accumulator with storage";
    Zet "ZET" 0o0520 0 Indirectable None "Storage zero test";
    Nzt "NZT" 0o4520 0 Indirectable None "Storage not-zero test";
    Lbt "LBT" 0o0760 0o1 Fixed None "Low-order bit test";
    Pbt "PBT" 0o4760 0o1 Fixed None "P-bit test";
    Dct "DCT" 0o0760 0o12 Fixed None "Divide check test";
    Iot "IOT" 0o0760 0o5 Fixed None "Input-output check test";
    Pse "PSE" 0o0760 0 Direct None "Plus sense";
    Mse "MSE" 0o4760 0 Direct None "Minus sense";
    Slf "SLF" 0o0760 0o140 Fixed None "Sense lights off";
    Sln "SLN" 0o0760 0o140 Unit None "Sense light on";
    Slt "SLT" 0o4760 0o140 Unit None "Sense light test";
    Swt "SWT" 0o0760 0o160 Unit None "Sense switch test";
    // Modes
    Etm "ETM" 0o0760 0o7 Fixed None "Enter trapping mode";
    Ltm "LTM" 0o4760 0o7 Fixed None "Leave trapping mode";
    Eftm "EFTM" 0o4760 0o2 Fixed None "Enter floating trap mode";
    Lftm "LFTM" 0o4760 0o4 Fixed None "Leave floating trap mode";
    Estm "ESTM" 0o4760 0o5 Fixed None "Enter select trap mode";
    Ectm "ECTM" 0o4760 0o6 Fixed None "Enter copy trap mode";
    Esnt "ESNT" 0o4021 0 Indirectable None "Enter storage nullification and transfer";
    Lsnm "LSNM" 0o4760 0o10 Fixed None "Leave storage nullification mode";
    Emtm "EMTM" 0o4760 0o16 Fixed None "Enter multiple tag mode";
    Lmtm "LMTM" 0o0760 0o16 Fixed None "Leave multiple tag mode";
    // Index transmission
    Lxa "LXA" 0o0534 0 Direct None "Load index from address";
    Lac "LAC" 0o0535 0 Direct None "Load complement of address in index";
    Lxd "LXD" 0o4534 0 Direct None "Load index from decrement";
    Ldc "LDC" 0o4535 0 Direct None "Load complement of decrement in index";
    Axt "AXT" 0o0774 0 Direct None "Address to index true";
    Axc "AXC" 0o4774 0 Direct None "Address to index complemented";
    Pax "PAX" 0o0734 0 Direct None "Place address in index";
    Pac "PAC" 0o0737 0 Direct None "Place complement of address in index";
    Pdx "PDX" 0o4734 0 Direct None "Place decrement in index";
    Pdc "PDC" 0o4737 0 Direct None "Place complement of decrement in index";
    Sxa "SXA" 0o0634 0 Direct None "Store index in address";
    Sxd "SXD" 0o4634 0 Direct None "Store index in decrement";
    Sca "SCA" 0o0636 0 Direct None "Store complement of index in address";
    Scd "SCD" 0o4636 0 Direct None "Store complement of index in decrement";
    Pxa "PXA" 0o0754 0 Direct None "Place index in address";
    Pxd "PXD" 0o4754 0 Direct None "Place index in decrement";
    Pca "PCA" 0o0756 0 Direct None "Place complement of index in address";
    Pcd "PCD" 0o4756 0 Direct None "Place complement of index in decrement";
    // Sense indicators
    Pai "PAI" 0o0044 0 Bare None "Place accumulator in indicators";
    Pia "PIA" 0o4046 0 Bare None "Place indicators in accumulator";
    Ldi "LDI" 0o0441 0 Indirectable None "Load indicators";
    Sti "STI" 0o0604 0 Indirectable None "Store indicators";
    Oai "OAI" 0o0043 0 Bare None "OR accumulator to indicators";
    Osi "OSI" 0o0442 0 Indirectable None "OR storage to indicators";
    Sil "SIL" 0o4055 0 Mask None "Set indicators of the left half";
    Sir "SIR" 0o0055 0 Mask None "Set indicators of the right half";
    Ria "RIA" 0o4042 0 Bare None "Reset indicators from accumulator";
    Ris "RIS" 0o0445 0 Indirectable None "Reset indicators from storage";
    Ril "RIL" 0o4057 0 Mask None "Reset indicators of the left half";
    Rir "RIR" 0o0057 0 Mask None "Reset indicators of the right half";
    Iia "IIA" 0o0041 0 Bare None "Invert indicators from accumulator";
    Iis "IIS" 0o0440 0 Indirectable None "Invert indicators from storage";
    Iil "IIL" 0o4051 0 Mask None "Invert indicators of the left half";
    Iir "IIR" 0o0051 0 Mask None "Invert indicators of the right half";
    Tio "TIO" 0o0042 0 Indirectable None "Transfer if indicators on";
    Tif "TIF" 0o0046 0 Indirectable None "Transfer if indicators off";
    Ont "ONT" 0o0446 0 Indirectable None "On test for indicators";
    Oft "OFT" 0o0444 0 Indirectable None "Off test for indicators";
    Lnt "LNT" 0o4056 0 Mask None "Left half indicators on test";
    Rnt "RNT" 0o0056 0 Mask None "Right half indicators on test";
    Lft "LFT" 0o4054 0 Mask None "Left half indicators off test";
    Rft "RFT" 0o0054 0 Mask None "Right half indicators off test";
    // Conversion
    Cvr "CVR" 0o0114 0 Convert None "Convert by replacement from the AC";
    Crq "CRQ" 0o4154 0 Convert None "Convert by replacement from the MQ";
    Caq "CAQ" 0o4114 0 Convert None "Convert by addition from the MQ";
    // Input and output
    Rds "RDS" 0o0762 0 Direct None "Read select";
    Wrs "WRS" 0o0766 0 Direct None "Write select";
    Bsr "BSR" 0o0764 0 Direct None "Backspace record";
    Bsf "BSF" 0o4764 0 Direct None "Backspace file";
    Wef "WEF" 0o0770 0 Direct None "Write end of file";
    Rew "REW" 0o0772 0 Direct None "Rewind";
    Run "RUN" 0o4772 0 Direct None "Rewind and unload";
    Sdn "SDN" 0o0776 0 Direct None "Set density";
    Enb "ENB" 0o0564 0 Indirectable None "Enable channel traps";
    Rct "RCT" 0o0760 0o14 Fixed None "Restore channel traps";
    Cpy "CPY" 0o0700 0 Direct None "Copy: a 704 instruction that only traps";
    Cad "CAD" 0o4700 0 Direct None "Copy and add carry logical word: a 704 instruction that only traps";
    Lda "LDA" 0o0460 0 Direct None "Locate drum address: a 704 instruction that only traps";
    Tco "TCO" 0o0060 0 Indirectable Consecutive "Transfer on channel in operation";
    Tcn "TCN" 0o4060 0 Indirectable Consecutive "Transfer on channel not in operation";
    Trc "TRC" 0o0022 0 Indirectable Redundancy "Transfer on redundancy check";
    Tef "TEF" 0o0030 0 Indirectable Paired "Transfer on end of file";
    Rch "RCH" 0o0540 0 Indirectable Paired "Reset and load channel";
    Lch "LCH" 0o0544 0 Indirectable Paired "Load channel";
    Sch "SCH" 0o0640 0 Indirectable Paired "Store channel";
    Btt "BTT" 0o0760 0 Fixed InAddress "Beginning-of-tape test";
    Ett "ETT" 0o4760 0 Fixed InAddress "End-of-tape test";
    Spu "SPU" 0o0760 0o340 Unit InAddress "Sense punch";
    Spt "SPT" 0o0760 0o360 Fixed InAddress "Sense printer test";
    Spr "SPR" 0o0760 0o360 Unit InAddress "Sense printer";
    Ric "RIC" 0o0760 0o350 Fixed InAddress "Reset 7909 channel";
    Rdc "RDC" 0o0760 0o352 Fixed InAddress "Reset data channel";
    // Only on the machine of CTSS
    Sdc "SCD" 0o0644 0 Indirectable Paired "Store channel diagnostic";
    Tia "TIA" 0o0101 0 Indirectable None "Transfer to core A";
    Tib "TIB" 0o4101 0 Indirectable None "Transfer to core B";
    Lri "LRI" 0o0562 0 Indirectable None "Load relocation indicators";
    Lpi "LPI" 0o4564 0 Indirectable None "Load protection indicators";
    Sri "SRI" 0o4601 0 Indirectable None "Store relocation indicators";
    Spi "SPI" 0o4604 0 Indirectable None "Store protection indicators";
    Sea "SEA" 0o4761 0o41 Fixed None "Set effective addresses to core A";
    Seb "SEB" 0o4761 0o42 Fixed None "Set effective addresses to core B";
    Ift "IFT" 0o4761 0o43 Fixed None "Instruction core test";
    Eft "EFT" 0o4761 0o44 Fixed None "Effective core test";
}
