// The Processor's answers to the debugger; see docs/protocol.md.

STATIC { kind_names = TABLE 0, "paragraph", "sentence", "word", "master-block", "list", "cell", "TAB cell" }

// ---- Frames: the object of a DO, each subroutine that has not returned, and the main program

LET answer_frames() BE
{ LET header = statement
  reporting := TRUE
  UNLESS doing = 0 DO
  { report_frame("")
    say_name(header!statement_name)
    end_frame(header)
    header := doing
  }
  FOR depth = open_boxes - 1 TO 0 BY -1 DO
  { LET caller = box!(open_box!depth)
    report_frame("")
    say_symbol(caller!exit_subroutine)
    report_integer_variable("BOX", open_box + depth)
    end_frame(header)
    header := caller
  }
  report_frame("main")
  end_frame(header)
}

LET end_frame(header) BE
{ report_position(step_document, header!statement_offset)
  report_note("statement ")
  say_name(header!statement_name)
  report_end()
}

LET answer_step_names() BE
{ reporting := TRUE
  depend_on_cell(@statement)
  depend_on_cell(statement + statement_name)
  report_name("")
  say_name(statement!statement_name)
}

// ---- Variables. Every name is known throughout the deck, so all frames have the same.

LET answer_variables() BE
{ reporting := TRUE
  for_each_entry(report_entry)
  FOR number = 1 TO boxes DO UNLESS box!number = 0 DO
  { report_internal_variable("BOX ")
    say_number(number, 1)
    report_value("")
    say_name(box!number!statement_name)
    report_end()
  }
  FOR index = 0 TO (decrement_field OF (link + file_table)) - 1 DO report_file(nth_file(index))
}

LET report_internal_variable(name) BE
{ report_word(variable_tag)
  report_internal()
  report_name(name)
}

LET report_file(block) BE UNLESS block!medium = printer_medium DO
{ report_internal_variable(block + file_name)
  report_value((TABLE "not opened", "open", "open", "closed", "unloaded")!(block!file_state))
  report_note("file; blocks passed: ")
  say_number(block!blocks_passed, 1)
  report_end()
}

LET report_entry(entry) BE IF (entry_is_nested OF entry) = 0 DO
{ report_variable("")
  say_name(entry!entry_name)
  report_tree(entry_object OF entry, kind_of(entry), entry)
}

// The rest of a variable, with a child for each sentence or list and for each component that has a name. The
// entries of named components follow that of their object; the last one used is given back.
LET report_tree(descriptor, its_kind, entry) = VALOF
{ LET number, is_group = 1, its_kind = paragraph_kind | its_kind = master_kind
  report_object(descriptor, its_kind)
  UNLESS its_kind = word_kind | its_kind >= cell_kind DO
  { LET inner, next = nth_of(descriptor, its_kind, number), entry + entry_size
    LET has_name = entry ~= 0 & (entry_is_nested OF next) ~= 0 & describes(next, inner)
    UNLESS has_name | is_group & number <= (length_field OF descriptor) BREAK
    report_variable("")
    TEST has_name
    THEN { say_name(next!entry_name); entry := report_tree(inner, kind_of(next), next) }
    ELSE { say_subscript(number); report_tree(inner, its_kind + 1, 0) }
    number +:= 1
  } REPEAT
  report_end()
  RESULTIS entry
}

LET report_object(descriptor, its_kind) BE
{ report_value("")
  say_object(descriptor, its_kind)
  report_note("")
  TEST its_kind = dbug_kind THEN say_meaning(!descriptor) ELSE say_string(kind_names!its_kind)
  IF its_kind = cell_kind & is_statement(!descriptor) DO { say_string(", the address of "); say_symbol(!descriptor) }
  IF its_kind < cell_kind DO
    say_string((omit_flag OF descriptor) ~= 0 -> ", omitted", (length_field OF descriptor) = 0 -> ", empty", "")
  report_storage(descriptor, its_kind)
  IF its_kind = list_kind TEST is_text_list(descriptor, its_kind)
  THEN report_part("{name} {first} {count}")
  ELSE { report_part("{name}({first})"); report_part("SEQ {count} {name}({first})") }
  IF is_text_list(descriptor, its_kind) DO
  { reach := 0
    for_each_entry(mark_entry, 6 * (address_field OF descriptor), 6 * (length_field OF descriptor))
  }
}

// The cells or characters that hold an object's data.
LET report_storage(descriptor, its_kind) BE
{ LET start, length = address_field OF descriptor, length_field OF descriptor
  IF its_kind >= cell_kind DO { report_cells(descriptor, 1); RETURN }
  IF is_text_list(descriptor, its_kind) DO { report_bcd_cells(6 * start, 6 * length); RETURN }
  IF its_kind = list_kind DO { report_cells(start, length); RETURN }
  IF its_kind = word_kind DO { report_bcd_cells(position_in(descriptor), length); RETURN }
  FOR number = 1 TO length DO report_storage(nth(start, its_kind, number), its_kind + 1)
}

// ---- One operand. BOX is the argument of the innermost subroutine, and 0 in the main program.

LET answer_value(name) BE TEST look_up(name)
  THEN { reporting := TRUE
         report_variable(name)
         TEST found_set = 0 THEN report_object(found, found_kind) ELSE report_set()
         report_end()
       }
  ELSE IF is_box(name) DO report_integer_variable(name, open_boxes = 0 -> @open_boxes, open_box + open_boxes - 1)

LET is_box(name) = compstring(name, "BOX") = 0

// ---- Assignment

LET answer_assign(name) BE TEST look_up(name)
  THEN TEST found_set ~= 0 THEN report_error("set the components of a SET one at a time")
       ELSE TEST found_kind >= cell_kind
       THEN assign_number(found)
       ELSE TEST found_kind = word_kind
            THEN assign_text(position_in(found), length_field OF found)
            ELSE TEST is_text_list(found, found_kind)
                 THEN assign_text(6 * (address_field OF found), 6 * (length_field OF found))
                 ELSE report_error("only a cell, a word or a list of characters can be assigned to")
  ELSE report_error("there is no such object")

LET assign_number(cell) BE
{ LET character, value, digits = question_character(), 0, 0
  LET is_negative = character = '-'
  IF is_negative | character = '+' DO character := question_character()
  WHILE '0' <= character <= '9' & value <= (maxint - character + '0') / 10 DO
    value, digits, character := 10 * value + character - '0', digits + 1, question_character()
  TEST digits > 0 & ends_line(character)
  THEN !cell := is_negative -> -value, value
  ELSE report_error("a cell takes a whole number that fits in 35 bits")
}

// The text keeps its length, and is filled out with blanks.
LET assign_text(start, length) BE
{ FOR place = start TO start + length - 1 DO store_character(place, encoded(question_character()))
  UNLESS ends_line(question_character()) DO report_error("the text is longer than the object")
}
