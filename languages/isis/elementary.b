// SQRT, EXP, LN, SIN, COS and ARCTAN. Each brings its argument near zero or one, and sums a series.

MANIFEST
{ newton_steps = 7
  series_terms = 16             // enough for 14 hexadecimal digits, over the ranges below
  largest_exponential = 180     // e to this power is beyond any real, and its inverse is below any
  largest_angle = 500_000_000
}

// The leading parts are short, so that their multiples are exact.
STATIC
{ log_of_two = TABLE #X40B17217, 0,  #X3AF7D1CF, #X79ABC9E4
  quarter_turn_parts = TABLE #X411921FB, 0,  #X3B54442D, 0,  #X35184698, #X98CC5170
  quarter_turn = TABLE #X411921FB, #X54442D18
  twelfth_turn = TABLE #X40860A91, #XC16B9B2C
  root_of_three = TABLE #X411BB67A, #XE8584CAA
  tangent_of_15_degrees = TABLE #X40449851, #X7A7B3559
  three_quarters = TABLE #X40C00000, 0
}

LET exceeds(real, integer) = VALOF
{ LET bound, size = VEC real_upper, VEC real_upper
  RESULTIS compare_reals(real_magnitude(size, real), float(bound, integer)) > 0
}

LET divide_by_integer(real, integer) = VALOF
{ LET divisor = VEC real_upper
  RESULTIS real_quotient(real, real, float(divisor, integer))
}

LET add_multiple(real, integer, other) = VALOF
{ LET multiple = VEC real_upper
  RESULTIS real_sum(real, real, real_product(multiple, float(multiple, integer), other))
}

LET square_root(result, real) = VALOF
{ LET correction = VEC real_upper
  IF is_negative(real) DO abort_command("SQRT OF A NEGATIVE NUMBER")
  IF is_zero(real) RESULTIS copy_real(result, real_zero)
  // The guess is within a factor of two: a half or two, times a power of 16.
  result!0, result!1 := ((characteristic OF real & 1) = 0 -> #X800000, #X200000), 0
  characteristic OF result := (characteristic OF real + characteristic_of_units + 1) / 2
  FOR step = 1 TO newton_steps DO
  { real_difference(correction, real_quotient(correction, real, result), result)
    real_sum(result, result, real_product(correction, correction, real_half))
  }
  RESULTIS result
}

LET exponential(result, real) = VALOF
{ LET rest, twos, sixteens = VEC real_upper, ?, ?
  IF exceeds(real, largest_exponential) DO
  { UNLESS is_negative(real) DO abort_command("REAL OVERFLOW")
    RESULTIS copy_real(result, real_zero)
  }
  twos := nearest_integer(real_quotient(rest, real, log_of_two))
  add_multiple(add_multiple(copy_real(rest, real), -twos, log_of_two), -twos, log_of_two + real_size)
  copy_real(result, real_one)
  FOR term = series_terms TO 1 BY -1 DO
    real_sum(result, real_one, divide_by_integer(real_product(result, result, rest), term))

  real_product(result, result, float(rest, 1 << (twos & 3)))
  sixteens := characteristic OF result + (twos - (twos & 3)) / 4
  IF sixteens < 0 RESULTIS copy_real(result, real_zero)
  check_characteristic(sixteens)
  characteristic OF result := sixteens
  RESULTIS result
}

// z + z r/3 + z r r/5 + ..., where r is the square of z or its opposite.
LET odd_series(result, z, ratio) = VALOF
{ LET term = VEC real_upper
  copy_real(result, real_zero)
  FOR number = series_terms TO 1 BY -1 DO
  { divide_by_integer(copy_real(term, real_one), 2 * number + 1)
    real_product(result, real_sum(result, result, term), ratio)
  }
  RESULTIS real_sum(result, z, real_product(result, result, z))
}

// The logarithm of m is twice the series in (m - 1) / (m + 1).
LET logarithm(result, real) = VALOF
{ LET z, other = VEC real_upper, VEC real_upper
  LET twos = 4 * (characteristic OF real - characteristic_of_units)
  IF real!0 <= 0 DO abort_command("LN OF A NUMBER THAT IS NOT POSITIVE")
  copy_real(z, real)
  characteristic OF z := characteristic_of_units
  WHILE compare_reals(z, three_quarters) < 0 DO { real_sum(z, z, z); twos -:= 1 }
  real_sum(other, z, real_one)
  real_quotient(z, real_difference(z, z, real_one), other)
  odd_series(result, z, real_square(other, z))
  real_sum(result, result, result)
  RESULTIS add_multiple(add_multiple(result, twos, log_of_two + real_size), twos, log_of_two)
}

LET arc_tangent(result, real) = VALOF
{ LET z, other = VEC real_upper, VEC real_upper
  LET is_inverted, is_turned = exceeds(real, 1), ?
  real_magnitude(z, real)
  IF is_inverted DO real_quotient(z, real_one, z)
  is_turned := compare_reals(z, tangent_of_15_degrees) > 0
  IF is_turned DO
  { real_sum(other, z, root_of_three)
    real_quotient(z, real_difference(z, real_product(z, z, root_of_three), real_one), other)
  }
  odd_series(result, z, real_opposite(other, real_square(other, z)))
  IF is_turned DO real_sum(result, result, twelfth_turn)
  IF is_inverted DO real_difference(result, quarter_turn, result)
  RESULTIS is_negative(real) -> real_opposite(result, result), result
}

LET sine(result, real) = shifted_sine(result, real, 0)

LET cosine(result, real) = shifted_sine(result, real, 1)

// The sine of an angle plus some quarter turns.
LET shifted_sine(result, real, quarters) = VALOF
{ LET rest, square, turns, is_sine = VEC real_upper, VEC real_upper, ?, ?
  IF exceeds(real, largest_angle) DO abort_command("ANGLE TOO LARGE FOR SIN OR COS")
  turns := nearest_integer(real_quotient(rest, real, quarter_turn))
  copy_real(rest, real)
  FOR part = 0 TO 2 DO add_multiple(rest, -turns, quarter_turn_parts + part * real_size)
  quarters +:= turns
  is_sine := (quarters & 1) = 0
  real_square(square, rest)
  copy_real(result, real_one)
  FOR power = series_terms TO 2 BY -2 DO
  { divide_by_integer(real_product(result, result, square), power * (is_sine -> power + 1, power - 1))
    real_difference(result, real_one, result)
  }
  IF is_sine DO real_product(result, result, rest)
  RESULTIS (quarters & 2) = 0 -> result, real_opposite(result, result)
}
