// What the TEMAC Processor and a compiled deck agree upon; see docs/languages/temac.md.

MANIFEST
{ // The front end fills the mailbox. The Processor and its stack lie below it, and the deck above.
  mailbox = #25000
  mailbox_link = 0              // the address of the communication region
  mailbox_free = 1              // the first word that the deck does not use
  graphics = mailbox + 2        // what to add to each BCD code to make its ASCII character
  codes = graphics + 64         // what to add to each ISO 8859-1 character to make its BCD code
  storage_limit = #77760        // the monitor has the rest
  address_mask = #77777

  // The communication region, at the head of linkage.map. Its first word is the way into the deck.
  request = 1                   // why the deck came back
  resume_at                     // where it is to go on
  dbug
  enablt
  directory
  file_table                    // PZE first,,count
  statement_call                // a copy of the word with which every statement begins
  saved_ac
  saved_mq
  saved_indicators
  saved_index = saved_indicators  // index register n is n words further on

  statement_request = 0
  branch_request
  snap_request
  pdump_request
  dump_request
  exit_request
  zero_divisor_request
  wild_cell_request
  data_request

  // A statement begins with TSX .STMT,4 and these three words. Its parameters or its own instructions follow.
  statement_name = 1            // six characters
  statement_offset              // where it was written
  statement_exits               // PZE exits,flags,verb
  statement_body
  statement_verb = SLCT 15:18:statement_exits
  statement_traced = SLCT 1:15:statement_exits
  statement_remote = SLCT 1:16:statement_exits  // it ends in .EX

  // The exits of a statement are transfers, in this order.
  normal_exit = 0               // THEN or YES
  error_exit
  negative_exit                 // ELSE, EOF or EOT

  // The fields of a word, as MAP writes them: PZE address,tag,decrement.
  address_field = SLCT 15:0:0
  tag_field = SLCT 3:15:0
  decrement_field = SLCT 15:18:0
  sign_field = SLCT 1:35:0

  // A descriptor is PZE first component,,length. That of a word has the place of its first character in the tag,
  // and that of a list says there how the list is best shown. One that is zero describes nothing.
  length_field = decrement_field
  omit_flag = SLCT 1:33:0
  unset_flag = SLCT 1:34:0      // a dummy that has never been given a value
  capacity = 1                  // a second word, for paragraphs, sentences and master-blocks
  longest_word = #77777

  shown_as_numbers = 0
  shown_as_text
  shown_as_names

  // Where a kind has components, they are of the next kind.
  paragraph_kind = 1
  sentence_kind
  word_kind
  master_kind
  list_kind
  cell_kind
  tab_kind                      // in the directory only: a cell that is used to hold positions
  dbug_kind
  deck_kind                     // ends a deck's entries

  // An alphabet has a word for each code: PZE categories,,rank. Categories 1 to 9 are the lowest bits.
  word_boundary = 1 << 9
  sentence_boundary = 1 << 10
  paragraph_boundary = 1 << 11
  unassigned = 1 << 12

  // DBUG codes. The first eight are added to the role of the operand.
  source_role = 0
  target_role = 10
  comparand_role = 20
  auxiliary_role = 30

  object_unobtainable = 1
  component_unobtainable = 2
  object_omitted = 3
  pointer_not_positive = 4
  pointer_too_large = 6
  bad_set_length = 8
  bad_sequence_length = 9
  object_empty = 10

  target_full = 41
  target_component_full = 42
  result_list_full = 43
  result_list_unobtainable = 44
  control_unobtainable = 45
  control_incorrect = 46
  source_ended = 47
  not_a_number = 48
  tab_negative = 50
  target_stream_full = 51
  too_many_characters = 52

  // BCD codes. A digit's code is its value.
  bcd_apostrophe = #14
  bcd_d = #24
  bcd_e = #25
  bcd_i = #31
  bcd_l = #43
  bcd_m = #44
  bcd_p = #47
  bcd_r = #51
  bcd_star = #54
  bcd_blank = #60
  bcd_s = #62
  bcd_t = #63
  bcd_u = #64
  bcd_w = #66
  blank_cell = #606060606060

  // The monitor's services and streams.
  open_input_service = 3
  open_output_service = 4
  close_service = 5
  get_service = 6
  put_service = 7
  write_service = 9
  attached_service = 14
  tell_service = 19
  seek_service = 20
  input_stream = 1
  output_stream = 2
  error_stream = 3
}

// ---- Text is packed six characters to a cell. A position counts characters from the start of storage.

STATIC { examined }             // every code that the statement has looked at, merged by exclusive or

LET character_at(position) = VALOF
{ LET code = !(position / 6) >> 30 - 6 * (position REM 6) & #77
  examined := examined NEQV code
  RESULTIS code
}

// A count or a position comes from the data only by way of tests, which the debugger's `why` cannot follow. This adds
// a zero that is made from that data.
LET with_dependency(value) = value + examined / 100

LET code_in(cell, place) = cell >> 30 - 6 * place & #77

LET store_character(position, code) BE
{ LET cell, shift = position / 6, 30 - 6 * (position REM 6)
  !cell := !cell & ~(#77 << shift) | code << shift
}

// The position that a TAB cell or a word's descriptor holds.
LET position_in(cell) = 6 * (address_field OF cell) + (tag_field OF cell)

// A position as a TAB cell holds it, so that a list's address stands for its first character.
LET as_tab(position) = position / 6 | position REM 6 << 15

// The place after a list's last character is kept as a seventh character of its last cell, so that the debugger does
// not take it for the start of the next object.
LET as_final_tab(position) = as_tab(position - 1) + (1 << 15)

// For the debugger, by the low bits of its address: the position of a TAB cell that was left just outside its object,
// where another may lie. It is negative if the cell came there from the right.
MANIFEST { tab_edge_mask = 31 }

STATIC { tab_edges = VEC tab_edge_mask }

LET is_tab(value) = ABS value < 7 << 15

// The tables hold differences because `why` follows a sum, but not an index.
LET encoded(character) = 0 <= character < 256 -> character + codes!character, bcd_blank

LET decoded(code) = code + graphics!code
