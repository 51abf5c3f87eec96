/* Written by scripts/generate-math-tables.ts. A series is a list of Taylor coefficients. */
#pragma once
#include "wide.h"

#define COUNT(table) ((int)(sizeof(table) / sizeof(table)[0]))

/* 128 / (1 + i/32), rounded. */
static const uint8_t LOG2_RECIPROCALS[] = {
  128, 124, 120, 117, 114, 111, 108, 105, 102, 100, 98, 95, 93, 91, 89, 87, 85, 84, 82, 80, 79, 77, 76,
  74, 73, 72, 71, 69, 68, 67, 66, 65, 64,
};

#ifdef SINGLE_PRECISION

#define LOG2_E ((wide){0xb8aa3b29, 1, false})
#define LN_2 ((wide){0xb17217f8, 0, false})
#define LOG10_2 ((wide){0x9a209a85, -1, false})
#define HALF_PI ((wide){0xc90fdaa2, 1, false})
#define ONE_THIRD ((wide){0xaaaaaaab, -1, false})

/* Q1: 2^(i/32), rounded down so that no power reaches 2. */
static const word EXP2_STEPS[] = {
  0x80000000, 0x82cd8698, 0x85aac367, 0x88980e80, 0x8b95c1e3, 0x8ea4398b, 0x91c3d373, 0x94f4efa8, 0x9837f051,
  0x9b8d39b9, 0x9ef53260, 0xa2704303, 0xa5fed6a9, 0xa9a15ab4, 0xad583eea, 0xb123f581, 0xb504f333, 0xb8fbaf47,
  0xbd08a39f, 0xc12c4cca, 0xc5672a11, 0xc9b9bd86, 0xce248c15, 0xd2a81d91, 0xd744fcca, 0xdbfbb797, 0xe0ccdeec,
  0xe5b906e7, 0xeac0c6e7, 0xefe4b99b, 0xf5257d15, 0xfa83b2db,
};

/* Q0: (2^x - 1) / x. */
static const word EXP2_SERIES[] = {
  0xb17217f7, 0x3d7f7bff, 0x0e35846b, 0x0276556d,
};

/* Q1: (e^x - 1) / x. */
static const word EXPM1_SERIES[] = {
  0x80000000, 0x40000000, 0x15555555, 0x05555555, 0x01111111, 0x002d82d8,
};

/* Q1: log2(1 - x) / -x. */
static const word LOG2_SERIES[] = {
  0xb8aa3b29, 0x5c551d95, 0x3d8e13b8, 0x2e2a8eca, 0x24eed8a2, 0x1ec709dc,
};

/* Q9: log2(128 / LOG2_RECIPROCALS[i]). */
static const word LOG2_STEPS_HIGH[] = {
  0x00000000, 0x0005dce5, 0x000beb02, 0x001097e3, 0x001563dc, 0x001a5094, 0x001f5fd8, 0x0024939a, 0x0029edf7,
  0x002d961e, 0x00315130, 0x00370ef8, 0x003afcd8, 0x003f0095, 0x00431b2a, 0x00474da0, 0x004b9913, 0x004dc88a,
  0x00523bbc, 0x0056cb0f, 0x00591db6, 0x005dd9f0, 0x006043e9, 0x006530a1, 0x0067b3d4, 0x006a3fe5, 0x006cd516,
  0x00721bde, 0x0074ce04, 0x00778a63, 0x007a514b, 0x007d230d, 0x00800000,
};

/* The next word of each of those. */
static const word LOG2_STEPS_LOW[] = {
  0x00000000, 0x32765635, 0x4b67dda6, 0x8ce60649, 0x29ffacb2, 0xb54d2828, 0xa9063e35, 0x56279ad9, 0x659d8b31,
  0xd0cb91d4, 0x157f7a65, 0xaf6360e0, 0x15786af2, 0xd1a19a03, 0xbc31565c, 0xa5ad4953, 0xeb013f5f, 0xedc1d1ef,
  0x64c5e643, 0x6865c8ea, 0x62b66426, 0x4a59e914, 0x46fd97f6, 0xd24b136c, 0x2fd0fc4d, 0xc6042978, 0x1d8751e6,
  0xdfa92a23, 0x829b7675, 0xb02eb033, 0x229c409e, 0x2f47a5bb, 0x00000000,
};

/* Q1: sin(x) / x, then cos(x), in powers of -x². */
static const word SINE_COSINE_SERIES[] = {
  0x80000000, 0x15555555, 0x01111111, 0x00068068, 0x0000171e, 0x00000036, 0x80000000, 0x40000000, 0x05555555,
  0x002d82d8, 0x0000d00d, 0x00000250,
};

/* 1/2π, with one word before the point. */
static const word TURNS_PER_RADIAN[] = {
  0x00000000, 0x28be60db, 0x9391054a, 0x7f09d5f4, 0x7d4d3770, 0x36d8a566, 0x4f10e410, 0x7f9458ea,
};

/* Q2: the arctangents of 1/2, 1/4 and 1/8. */
static const word ARCTANGENT_STEPS[] = {
  0x1dac6705, 0x0fadbafd, 0x07f56ea7,
};

/* Q1: atan(x) / x, in powers of -x². */
static const word ARCTANGENT_SERIES[] = {
  0x80000000, 0x2aaaaaab, 0x1999999a, 0x12492492, 0x0e38e38e,
};

#else

#define LOG2_E ((wide){0xb8aa3b295c17f0bc, 1, false})
#define LN_2 ((wide){0xb17217f7d1cf79ac, 0, false})
#define LOG10_2 ((wide){0x9a209a84fbcff799, -1, false})
#define HALF_PI ((wide){0xc90fdaa22168c235, 1, false})
#define ONE_THIRD ((wide){0xaaaaaaaaaaaaaaab, -1, false})

/* Q1: 2^(i/32), rounded down so that no power reaches 2. */
static const word EXP2_STEPS[] = {
  0x8000000000000000, 0x82cd8698ac2ba1d7, 0x85aac367cc487b14, 0x88980e8092da8527, 0x8b95c1e3ea8bd6e6,
  0x8ea4398b45cd53c0, 0x91c3d373ab11c336, 0x94f4efa8fef70961, 0x9837f0518db8a96f, 0x9b8d39b9d54e5538,
  0x9ef5326091a111ad, 0xa27043030c496818, 0xa5fed6a9b15138ea, 0xa9a15ab4ea7c0ef8, 0xad583eea42a14ac6,
  0xb123f581d2ac258f, 0xb504f333f9de6484, 0xb8fbaf4762fb9ee9, 0xbd08a39f580c36be, 0xc12c4cca66709456,
  0xc5672a115506dadd, 0xc9b9bd866e2f27a2, 0xce248c151f8480e3, 0xd2a81d91f12ae45a, 0xd744fccad69d6af4,
  0xdbfbb797daf23755, 0xe0ccdeec2a94e111, 0xe5b906e77c8348a8, 0xeac0c6e7dd24392e, 0xefe4b99bdcdaf5cb,
  0xf5257d152486cc2c, 0xfa83b2db722a033a,
};

/* Q0: (2^x - 1) / x. */
static const word EXP2_SERIES[] = {
  0xb17217f7d1cf79ab, 0x3d7f7bff058b1d50, 0x0e35846b82505fc5, 0x0276556df749cee5, 0x005761ff9e299cc4,
  0x000a184897c363c3, 0x0000ffe5fe2c4586,
};

/* Q1: (e^x - 1) / x. */
static const word EXPM1_SERIES[] = {
  0x8000000000000000, 0x4000000000000000, 0x1555555555555555, 0x0555555555555555, 0x0111111111111111,
  0x002d82d82d82d82e, 0x0006806806806807, 0x0000d00d00d00d01, 0x0000171de3a556c7, 0x0000024fc9f6ef14,
  0x00000035cc8acfeb,
};

/* Q1: log2(1 - x) / -x. */
static const word LOG2_SERIES[] = {
  0xb8aa3b295c17f0bc, 0x5c551d94ae0bf85e, 0x3d8e13b87407fae9, 0x2e2a8eca5705fc2f, 0x24eed8a1df37fcf2,
  0x1ec709dc3a03fd75, 0x1a61762a7aded93f, 0x171547652b82fe17, 0x1484b13d7c02a8f8, 0x12776c50ef9bfe79,
  0x10c9a84994022d28,
};

/* Q12: log2(128 / LOG2_RECIPROCALS[i]). */
static const word LOG2_STEPS_HIGH[] = {
  0x0000000000000000, 0x0000bb9ca64ecac6, 0x00017d60496cfbb4, 0x000212fc719cc0c9, 0x0002ac7b853ff596,
  0x00034a1296a9a505, 0x0003ebfb1520c7c6, 0x000492734ac4f35b, 0x00053dbeecb3b166, 0x0005b2c3da19723a,
  0x00062a2602afef4c, 0x0006e1df15ec6c1b, 0x00075f9b02af0d5e, 0x0007e012ba343340, 0x0008636557862acb,
  0x0008e9b414b5a92a, 0x000973227d6027eb, 0x0009b9115db83a3d, 0x000a47778c98bcc8, 0x000ad961ed0cb91d,
  0x000b23b6cc56cc84, 0x000bbb3e094b3d22, 0x000c087d28dfb2fe, 0x000ca6143a49626d, 0x000cf67a85fa1f89,
  0x000d47fcb8c0852f, 0x000d9aa2c3b0ea3c, 0x000e437bdbf52544, 0x000e99c090536ece, 0x000ef14c7605d606,
  0x000f4a2964538813, 0x000fa461a5e8f4b7, 0x0010000000000000,
};

/* The next word of each of those. */
static const word LOG2_STEPS_LOW[] = {
  0x0000000000000000, 0xaaef2e1c07f0438f, 0xc673b4511f8c2b4e, 0x257490fbf64c9655, 0x4190e41bca6ef95e,
  0x0809db75675c907f, 0x9211fdec9e1ec5cf, 0x134107c0e54aecf4, 0x1e393a16b94b51cf, 0x80db6a0480592812,
  0x999aa6df8b7d834b, 0xfbf899cf2b3bf622, 0x30f52d6ae74fdad4, 0x6635e5cdfd4c2970, 0x7ceb987b42e3bb33,
  0x606046ad444333cf, 0xd8a0efca1a184e94, 0xd2d352bea51e58eb, 0x6a1cab7d2ec23f0f, 0x406db502402c9409,
  0xc99bb324da7e046e, 0x8d3da3e961a96c58, 0xbb8ae4cceb0f6219, 0x8203dc2687fcf939, 0xa045bb6e23138ad5,
  0x0c0bfe9dbebf2e8a, 0xbc15c1a7f14b168b, 0x59c4d3a591ae6854, 0x98333ac7d9ebba8a, 0x54c308b454666de9,
  0xc6764fc87b4a41f8, 0x59d6476077b9fbd4, 0x0000000000000000,
};

/* Q1: sin(x) / x, then cos(x), in powers of -x². */
static const word SINE_COSINE_SERIES[] = {
  0x8000000000000000, 0x1555555555555555, 0x0111111111111111, 0x0006806806806807, 0x0000171de3a556c7,
  0x00000035cc8acfeb, 0x000000005849184f, 0x00000000006b9fd0, 0x000000000000654b, 0x8000000000000000,
  0x4000000000000000, 0x0555555555555555, 0x002d82d82d82d82e, 0x0000d00d00d00d01, 0x0000024fc9f6ef14,
  0x000000047bb63bfe, 0x00000000064e5d2a, 0x000000000006b9fd,
};

/* 1/2π, with one word before the point. */
static const word TURNS_PER_RADIAN[] = {
  0x0000000000000000, 0x28be60db9391054a, 0x7f09d5f47d4d3770, 0x36d8a5664f10e410, 0x7f9458eaf7aef158,
  0x6dc91b8e909374b8, 0x01924bba82746487, 0x3f877ac72c4a69cf, 0xba208d7d4baed121, 0x3a671c09ad17df90,
  0x4e64758e60d4ce7d, 0x272117e2ef7e4a0e, 0xc7fe25fff7816603, 0xfbcbc462d6829b47, 0xdb4d9fb3c9f2c26d,
  0xd3d18fd9a797fa8b, 0x5d49eeb1faf97c5e, 0xcf41ce7de294a4ba, 0x9afed7ec47e35742, 0x1580cc11bf1edaea,
};

/* Q2: the arctangents of 1/2, 1/4 and 1/8. */
static const word ARCTANGENT_STEPS[] = {
  0x1dac670561bb4f69, 0x0fadbafc96406eb1, 0x07f56ea6ab0bdb72,
};

/* Q1: atan(x) / x, in powers of -x². */
static const word ARCTANGENT_SERIES[] = {
  0x8000000000000000, 0x2aaaaaaaaaaaaaab, 0x199999999999999a, 0x1249249249249249, 0x0e38e38e38e38e39,
  0x0ba2e8ba2e8ba2e9, 0x09d89d89d89d89d9, 0x0888888888888889, 0x0787878787878788,
};

#endif
