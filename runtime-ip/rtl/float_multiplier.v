// IEEE 754 multiplication, one in each cycle. The latency is the number of ones in CUTS.
//
//   unpack -CUTS[0]- multiply -CUTS[1]- add the rows -CUTS[2]- the packer, with CUTS[4:3]
module hwcc_float_multiplier #(
  parameter EXPONENT = 8,
  parameter FRACTION = 23,
  parameter CHUNK = FRACTION + 1, // the bits of b in each row of the product
  parameter CUTS = 'b00100
) (
  input wire clock,
  input wire enable,
  input wire operation, // there is only one
  input wire [EXPONENT+FRACTION:0] a,
  input wire [EXPONENT+FRACTION:0] b,
  output wire [EXPONENT+FRACTION:0] result
);
  localparam PRECISION = FRACTION + 1;
  localparam ROWS = (PRECISION + CHUNK - 1) / CHUNK;
  localparam BIAS = (1 << (EXPONENT - 1)) - 1;

  // Unpack.
  wire a_sign, a_zero, a_special, a_nan, b_sign, b_zero, b_special, b_nan;
  wire [EXPONENT-1:0] a_exponent, b_exponent;
  wire [FRACTION:0] a_digits, b_digits;
  hwcc_float_unpacker #(EXPONENT, FRACTION) a_parts (a, a_sign, a_exponent, a_digits, a_zero, a_special, a_nan);
  hwcc_float_unpacker #(EXPONENT, FRACTION) b_parts (b, b_sign, b_exponent, b_digits, b_zero, b_special, b_nan);
  wire special = a_special || b_special;
  wire nan = a_nan || b_nan || special && (a_zero || b_zero);

  wire [2:0] flags_1;
  wire [EXPONENT-1:0] a_exponent_1, b_exponent_1;
  wire [FRACTION:0] a_digits_1, b_digits_1;
  hwcc_float_stage #(3 + 2 * (EXPONENT + PRECISION), CUTS & 1) unpacked (clock, enable,
    {a_sign ^ b_sign, special, nan, a_exponent, b_exponent, a_digits, b_digits},
    {flags_1, a_exponent_1, b_exponent_1, a_digits_1, b_digits_1});

  // Multiply, and add the rows.
  wire [EXPONENT:0] exponents = {1'b0, a_exponent_1} + {1'b0, b_exponent_1};
  wire sign_2, special_2, nan_2;
  wire [EXPONENT:0] exponents_2;
  hwcc_float_stage #(4 + EXPONENT, CUTS & 2) multiplied (clock, enable,
    {flags_1, exponents},
    {sign_2, special_2, nan_2, exponents_2});

  genvar r;
  generate
    for (r = 0; r < ROWS; r = r + 1) begin : row
      localparam LOW = r * CHUNK;
      localparam BITS = PRECISION - LOW < CHUNK ? PRECISION - LOW : CHUNK;
      wire [PRECISION+BITS-1:0] product = a_digits_1 * b_digits_1[LOW +: BITS];
      wire [PRECISION+BITS-1:0] product_2;
      hwcc_float_stage #(PRECISION + BITS, CUTS & 2) multiplied (clock, enable, product, product_2);

      wire [PRECISION+BITS+LOW-1:0] total;
      if (r == 0) begin : first
        assign total = product_2;
      end else begin : later
        assign total = {product_2, {LOW{1'b0}}} + {{BITS{1'b0}}, row[r-1].total};
      end
    end
  endgenerate

  // A normal result has a normal factor, so its leading one is no lower than that factor's.
  hwcc_float_packer #(
    .EXPONENT(EXPONENT), .FRACTION(FRACTION), .WIDTH(2 * PRECISION), .LOWEST(FRACTION),
    .OFFSET(-BIAS - FRACTION), .CUTS(CUTS >> 2)
  ) packer (
    .clock(clock), .enable(enable), .sign(sign_2), .special(special_2), .nan(nan_2),
    .exponent({1'b0, exponents_2}), .magnitude(row[ROWS-1].total), .result(result)
  );
endmodule
