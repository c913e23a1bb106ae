// What symbols depend on, for the debugger; see docs/protocol.md. Each bucket of the dictionary is a slot, and the
// table is the last.

MANIFEST
{ table_slot = bucket_mask + 1
  variable_slots
}

// A symbol, defined or not, or the table.
LET answer_outline(name) BE
{ LET entry = find_entry(in_capitals(name))
  LET is_defined = entry = 0 -> FALSE, is_label(entry) | entry!entry_code ~= code_undefined
  write_to_report()
  UNLESS is_defined | is_plain_name(name) RETURN
  depend_on_bucket(bucket_of(name), entry)
  IF is_defined DO { outline_symbol(entry); RETURN }
  IF entry DO depend_on_meanings(entry)
  depend_on_string(title)
  IF is_table_name(name) DO outline_table()
}

LET is_plain_name(name) = VALOF
{ FOR index = 1 TO name%0 UNLESS 'A' <= name%index <= 'Z' | '0' <= name%index <= '9' RESULTIS FALSE
  FOR state = 0 TO state_count - 1 IF same_name(name, state_names!state) RESULTIS FALSE
  RESULTIS TRUE
}

LET depend_on_bucket(link, last) BE
{ LET entry = !link
  depend_on_cell(link)
  IF entry = 0 RETURN
  depend_on_string(name_of(entry))
  IF entry = last RETURN
  link := entry + entry_chain
} REPEAT

LET depend_on_meanings(entry) BE depend_on(entry + entry_code, entry_address + 1 - entry_code)

LET depend_on_list(list) BE UNLESS list = 0 DO
{ depend_on_cell(list + list_length)
  depend_on(items_of(list), length_of(list))
}

LET outline_symbol(entry) BE
{ LET code, value = entry!entry_code, entry!entry_value
  depend_on_meanings(entry)
  IF code = code_undefined & ~is_label(entry) RETURN
  report_variable(name_of(entry))
  TEST code = code_constant
  THEN { IF value DO depend_on_cell(value + list_length)
         outline_integers(items_of(value), length_of(value))
       }
  ELSE { IF has_list(code) DO depend_on_list(value)
         IF code = code_pattern DO depend_on_cell(byte_size + size_base)
         report_value("")
         TEST code = code_undefined THEN write_address(entry) ELSE write_meaning(code, value)
       }
  report_end()
}

LET outline_table() BE
{ LET count = min(table_length, most_listed_entries)
  depend_on_cell(@table)
  depend_on_cell(@table_length)
  report_variable("TABLE")
  outline_integers(table + table_length + 1 - count, count)
  report_end()
}

LET answer_slot(handle, number) BE
{ write_to_report()
  TEST number = table_slot
  THEN { depend_on_string(title)
         outline_table()
       }
  ELSE { depend_on_bucket(buckets + number, 0)
         for_each_in_bucket(number, outline_listed)
       }
}

// A listing also shows a symbol's label, and what waits for it.
LET outline_listed(entry) BE
{ depend_on_cell(entry + entry_number)
  IF entry!entry_number <= original_entries RETURN
  outline_symbol(entry)
  UNLESS is_label(entry) RETURN
  depend_on(entry + entry_sets, entry_references + 1 - entry_sets)
  depend_on_list(entry!entry_references)
  report_variable("LOC ")
  writes(name_of(entry))
  outline_integers(entry + entry_address, 1)
  report_end()
}

LET answer_listing(number) BE
{ write_to_report()
  TEST number < table_slot THEN for_each_in_bucket(number, report_if_users)
  ELSE TEST number = table_slot THEN report_table()
  ELSE report_packing_state()
}

LET for_each_in_bucket(number, routine) BE
{ LET entry = buckets!number
  UNTIL entry = 0 DO
  { routine(entry)
    entry := entry!entry_chain
  }
}
