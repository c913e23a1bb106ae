// What strings depend on, for the debugger; see docs/protocol.md. Each bucket of the dictionary is a slot.

MANIFEST { variable_slots = bucket_mask + 1 }

LET answer_outline(name) BE
{ LET text = VEC character_mask
  LET string = find_entry(text, text_of_string(name, text), function_names)
  depend_on_search(string)
  IF string = 0 DO { outline_other_value(name); RETURN }
  report_variable(name)
  outline_string(string)
  report_end()
}

// The bucket of the name last looked for, as far as the entry that was found.
LET depend_on_search(found) BE depend_on_bucket(name_hash & bucket_mask, found)

LET depend_on_bucket(bucket, last) BE
{ LET link = buckets + bucket
  { LET entry = !link
    depend_on_cell(link)
    IF entry = 0 RETURN
    depend_on(entry + entry_hash, entry_routine + 1 - entry_hash)
    depend_on(entry + entry_name, name_length(entry))
    IF entry = last RETURN
    link := entry + entry_next
  } REPEAT
}

LET depend_on_text_of(entry) BE depend_on(entry + entry_text, entry_length + 1 - entry_text)

LET outline_string(string) BE TEST string!entry_routine = 0
  THEN { depend_on_text_of(string)
         outline_characters(string!entry_text, string!entry_length)
       }
  ELSE report_value("(built-in function)")

LET is_class(entry) = entry!entry_key >= class_names

LET answer_slot(handle, bucket) BE
{ LET entry = buckets!bucket
  depend_on_bucket(bucket, 0)
  UNTIL entry = 0 DO
  { TEST is_class(entry)
    THEN { depend_on_text_of(entry)
           depend_on(entry!entry_text, entry!entry_length)
         }
    ELSE IF entry!entry_routine = 0 DO
    { depend_on_cell(entry + entry_residual)
      report_entry(entry, outline_string)
    }
    entry := entry!entry_next
  }
}

LET answer_listing(bucket) BE TEST bucket = variable_slots THEN report_program_string() ELSE
{ LET entry = buckets!bucket
  UNTIL entry = 0 DO
  { IF entry!entry_routine = 0 DO report_entry(entry, is_class(entry) -> describe_class, describe_string)
    entry := entry!entry_next
  }
}
