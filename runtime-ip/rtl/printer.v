`ifndef SYNTHESIS
// The conversions of printf, as glibc makes them, for simulation alone.
// `flags` has a bit for each of "-+ #0", highest first. A negative precision stands for none.
module hwcc_printer;
  localparam LEFT = 4, PLUS = 3, SPACE = 2, ALTERNATIVE = 1, ZEROS = 0;
  localparam LONGEST_FIELD = 1000000;

  // A number is digits[count-1] … digits[0], of which the lowest `fraction` lie after the point.
  reg [3:0] digits [0:1099];
  integer count, fraction;

  function integer limited(input integer field);
    limited = field > LONGEST_FIELD ? LONGEST_FIELD : field < -LONGEST_FIELD ? -LONGEST_FIELD : field;
  endfunction

  function [3:0] digit_at(input integer place);
    digit_at = place >= 0 && place < count ? digits[place] : 4'd0;
  endfunction

  function [7:0] sign_of(input negative, input [4:0] flags);
    sign_of = negative ? "-" : flags[PLUS] ? "+" : flags[SPACE] ? " " : 8'd0;
  endfunction

  task put_many(input [7:0] character, input integer times);
    integer left;
    for (left = times; left > 0; left = left - 1) $write("%c", character);
  endtask

  task put_digits(input integer highest, input integer lowest, input upper);
    integer place;
    for (place = highest; place >= lowest; place = place - 1)
      $write("%c", {4'd0, digit_at(place)} + (digit_at(place) < 4'd10 ? "0" : upper ? 8'd55 : 8'd87));
  endtask

  // Writes what stands before a body of `length` characters, and says how many spaces must follow it.
  task open_field(input [4:0] flags, input integer given, input takes_zeros, input [7:0] sign, input [7:0] radix_mark,
                  input integer length, output integer trailing);
    integer spare;
    reg left, zeros;
    begin
      left = flags[LEFT] || given < 0;
      zeros = !left && takes_zeros && flags[ZEROS];
      spare = limited(given < 0 ? -limited(given) : given) - length - (sign != 0 ? 1 : 0) - (radix_mark != 0 ? 2 : 0);
      if (!left && !zeros) put_many(" ", spare);
      if (sign != 0) $write("%c", sign);
      if (radix_mark != 0) $write("0%c", radix_mark);
      if (zeros) put_many("0", spare);
      trailing = left ? spare : 0;
    end
  endtask

  // Puts the digits of `number` above those that there are.
  task append(input [63:0] number, input [63:0] radix);
    reg [63:0] rest, digit;
    for (rest = number; rest != 0; rest = rest / radix) begin
      digit = rest % radix;
      digits[count] = digit[3:0];
      count = count + 1;
    end
  endtask

  task print_integer(input [7:0] letter, input [4:0] flags, input integer width, input integer precision,
                     input [63:0] bits);
    integer length, trailing;
    reg negative, hexadecimal, is_text;
    begin
      negative = letter == "d" && bits[63];
      hexadecimal = letter == "x" || letter == "X" || letter == "p";
      is_text = letter == "c" || (letter == "p" && bits == 0);
      count = 0;
      if (!is_text) append(negative ? -bits : bits, hexadecimal ? 16 : letter == "o" ? 8 : 10);
      length = precision < 0 ? 1 : limited(precision);
      if (length <= count) length = letter == "o" && flags[ALTERNATIVE] ? count + 1 : count;
      if (is_text) length = letter == "c" ? 1 : 5;
      open_field(flags, width, !is_text && precision < 0,
                 !is_text && (letter == "d" || letter == "p") ? sign_of(negative, flags) : 8'd0,
                 !hexadecimal || bits == 0 ? 8'd0 : letter == "p" ? "x" : flags[ALTERNATIVE] ? letter : 8'd0,
                 length, trailing);
      if (!is_text) put_digits(length - 1, 0, letter == "X");
      else if (letter == "c") $write("%c", bits[7:0]);
      else $write("(nil)");
      put_many(" ", trailing);
    end
  endtask

  // The exact decimal digits of mantissa * 2^exponent. A negative power of two is that power of five, shifted.
  task expand(input [63:0] mantissa, input integer exponent);
    integer left, place;
    reg [63:0] factor, carry, digit;
    begin
      count = 0;
      append(mantissa, 10);
      fraction = exponent < 0 && mantissa != 0 ? -exponent : 0;
      left = exponent < 0 ? fraction : exponent;
      while (left > 0) begin
        for (factor = 1; left > 0 && factor < 64'd1 << 56; left = left - 1) factor = factor * (exponent < 0 ? 5 : 2);
        carry = 0;
        for (place = 0; place < count; place = place + 1) begin
          carry = carry + factor * {60'd0, digits[place]};
          digit = carry % 10;
          digits[place] = digit[3:0];
          carry = carry / 10;
        end
        append(carry, 10);
      end
    end
  endtask

  // Rounds to nearest, ties to even, so that the digits below `lowest` are zero.
  task round_at(input integer lowest, input [4:0] radix);
    integer place;
    reg up, sticky;
    begin
      sticky = (digit_at(lowest) & 4'd1) != 0;
      for (place = 0; place < lowest - 1; place = place + 1) sticky = sticky || digit_at(place) != 0;
      up = digit_at(lowest - 1) > radix[4:1] || (digit_at(lowest - 1) == radix[4:1] && sticky);
      for (place = 0; place < lowest && place < count; place = place + 1) digits[place] = 4'd0;
      for (place = lowest; up; place = place + 1) begin
        up = {1'b0, digit_at(place)} == radix - 5'd1;
        digits[place] = up ? 4'd0 : digit_at(place) + 4'd1;
        if (place >= count) count = place + 1;
      end
    end
  endtask

  task print_float(input [7:0] letter, input [4:0] flags, input integer width, input integer precision,
                   input [63:0] bits);
    integer exponent, units, places, highest, exponent_digits, trailing;
    reg [63:0] mantissa;
    reg [7:0] style;
    reg upper, point, trims;
    begin
      upper = letter < "a";
      style = letter | 8'h20;
      mantissa = {11'd0, bits[62:52] != 0, bits[51:0]};
      exponent = mantissa == 0 ? 0 : bits[62:52] == 0 ? -1022 : {21'd0, bits[62:52]} - 1023;
      places = precision >= 0 ? limited(precision) : style == "a" ? 13 : 6;
      trims = style == "g" ? !flags[ALTERNATIVE] : style == "a" && precision < 0;
      if (&bits[62:52]) begin
        open_field(flags, width, 1'b0, sign_of(bits[63], flags), 8'd0, 3, trailing);
        $write("%s", bits[51:0] == 0 ? (upper ? "INF" : "inf") : upper ? "NAN" : "nan");
      end else begin
        // `units` is the place of the digit before the point.
        if (style == "a") begin
          count = 0;
          append(mantissa, 16);
          units = 13;
          round_at(units - places, 16);
        end else begin
          expand(mantissa, exponent - 52);
          if (style == "g" && places > 0) places = places - 1;
          round_at((style == "f" ? fraction : count - 1) - places, 10);
          exponent = count == 0 ? 0 : count - 1 - fraction;
          if (style == "g" && exponent >= -4 && exponent <= places) begin
            style = "f";
            places = places - exponent;
          end
          units = style == "f" ? fraction : fraction + exponent;
        end
        while (trims && places > 0 && digit_at(units - places) == 0) places = places - 1;
        highest = count > units ? count - 1 : units;
        point = places > 0 || flags[ALTERNATIVE];
        exponent_digits = exponent >= 1000 || exponent <= -1000 ? 4 : exponent >= 100 || exponent <= -100 ? 3
                        : exponent >= 10 || exponent <= -10 || style != "a" ? 2 : 1;
        open_field(flags, width, 1'b1, sign_of(bits[63], flags), style != "a" ? 8'd0 : upper ? "X" : "x",
                   highest - units + 1 + (point ? 1 : 0) + places + (style == "f" ? 0 : 2 + exponent_digits), trailing);
        put_digits(highest, units, upper);
        if (point) $write(".");
        put_digits(units - 1, units - places, upper);
        if (style != "f") begin
          $write("%c%c", (style == "a" ? "p" : "e") ^ {2'd0, upper, 5'd0}, exponent < 0 ? "-" : "+");
          if (style != "a" && exponent > -10 && exponent < 10) $write("0");
          $write("%0d", exponent < 0 ? -exponent : exponent);
        end
      end
      put_many(" ", trailing);
    end
  endtask
endmodule
`endif
