// An instruction-set simulator for RV32IM. It knows nothing of how any processor is built.
#include <stdint.h>
#include <string.h>

static struct {
    uint32_t pc;
    uint32_t x[32];
} cpu;

static uint32_t memory[1024] = {
#include "program.h"
};

static uint32_t arithmetic(int operation, int alternate, uint32_t a, uint32_t b)
{
    switch (operation) {
    case 0: return alternate ? a - b : a + b;
    case 1: return a << (b & 31);
    case 2: return (int32_t)a < (int32_t)b;
    case 3: return a < b;
    case 4: return a ^ b;
    case 5: return alternate ? (uint32_t)((int32_t)a >> (b & 31)) : a >> (b & 31);
    case 6: return a | b;
    default: return a & b;
    }
}

static uint32_t multiply_or_divide(int operation, uint32_t a, uint32_t b)
{
    int64_t signed_a = (int32_t)a, signed_b = (int32_t)b;
    switch (operation) {
    case 0: return a * b;
    case 1: return signed_a * signed_b >> 32;
    case 2: return signed_a * b >> 32;
    case 3: return (uint64_t)a * b >> 32;
    case 4: return b ? (uint32_t)(signed_a / signed_b) : UINT32_MAX;
    case 5: return b ? a / b : UINT32_MAX;
    case 6: return b ? (uint32_t)(signed_a % signed_b) : a;
    default: return b ? a % b : a;
    }
}

static uint32_t load(int operation, uint32_t address)
{
    uint32_t loaded = 0;
    memcpy(&loaded, (uint8_t *)memory + address, 1 << (operation & 3));
    return operation == 0 ? (uint32_t)(int8_t)loaded : operation == 1 ? (uint32_t)(int16_t)loaded : loaded;
}

// Runs until the first system instruction.
int main(void)
{
    for (;;) {
        uint32_t instruction = memory[cpu.pc / 4];
        int rd = instruction >> 7 & 31, funct3 = instruction >> 12 & 7, alternate = instruction >> 30 & 1;
        uint32_t rs1 = cpu.x[instruction >> 15 & 31], rs2 = cpu.x[instruction >> 20 & 31];
        int32_t immediate = (int32_t)instruction >> 20;
        uint32_t next = cpu.pc + 4, result = 0;

        switch (instruction & 0x7f) {
        case 0x37: // lui
            result = instruction & 0xfffff000;
            break;
        case 0x17: // auipc
            result = cpu.pc + (instruction & 0xfffff000);
            break;
        case 0x6f: // jal
            result = next;
            next = cpu.pc + ((immediate & 0xfff007fe) | (immediate & 1) << 11 | (instruction & 0xff000));
            break;
        case 0x67: // jalr
            result = next;
            next = (rs1 + immediate) & ~1u;
            break;
        case 0x63: // branches
            if ((funct3 < 2 ? rs1 == rs2 : arithmetic(funct3 / 2, 0, rs1, rs2)) != (funct3 & 1u))
                next = cpu.pc + ((immediate & 0xfffff7e0) | (rd & 30) | (rd & 1) << 11);
            rd = 0;
            break;
        case 0x03:
            result = load(funct3, rs1 + immediate);
            break;
        case 0x23: { // stores
            uint32_t stored = rs2;
            memcpy((uint8_t *)memory + (rs1 + ((immediate & ~31) | rd)), &stored, 1 << funct3);
            rd = 0;
            break;
        }
        case 0x13:
            result = arithmetic(funct3, funct3 == 5 && alternate, rs1, immediate);
            break;
        case 0x33:
            result = instruction >> 25 == 1 ? multiply_or_divide(funct3, rs1, rs2) : arithmetic(funct3, alternate, rs1, rs2);
            break;
        case 0x0f: // fence
            rd = 0;
            break;
        default:
            return cpu.x[12];
        }
        if (rd != 0)
            cpu.x[rd] = result;
        cpu.pc = next;
    }
}
