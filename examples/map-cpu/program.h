// The program that both processors run: forty rounds of arithmetic on a random number, with a recursive call in each.
// simulator.c includes this file, and bench.v reads its words.
0x00001137, //            lui sp, 1
0x2a71e437, //            lui s0, 0x2a71e
0x02800493, //            addi s1, zero, 40
0x40000193, //            addi gp, zero, 0x400
0x00d41293, // round:     slli t0, s0, 13
0x00544433, //            xor s0, s0, t0
0x01145313, //            srli t1, s0, 17
0x00644433, //            xor s0, s0, t1
0x00541393, //            slli t2, s0, 5
0x00744433, //            xor s0, s0, t2
0x0081a023, //            sw s0, 0(gp)
0x0011c903, //            lbu s2, 1(gp)
0x00219983, //            lh s3, 2(gp)
0x00418193, //            addi gp, gp, 4
0x03390a33, //            mul s4, s2, s3
0x014a8ab3, //            add s5, s5, s4
0x03543b33, //            mulhu s6, s0, s5
0x00196b93, //            ori s7, s2, 1
0x03745c33, //            divu s8, s0, s7
0x037aecb3, //            rem s9, s5, s7
0x40945d33, //            sra s10, s0, s1
0x419d8db3, //            sub s11, s11, s9
0x01ac7e33, //            and t3, s8, s10
0x012b6eb3, //            or t4, s6, s2
0x01299f33, //            sll t5, s3, s2
0xfffc4f93, //            xori t6, s8, -1
0x01c20233, //            add tp, tp, t3
0x00347513, //            andi a0, s0, 3
0x00250513, //            addi a0, a0, 2
0x028000ef, //            jal ra, fibonacci
0x00a60633, //            add a2, a2, a0
0x01d6c6b3, //            xor a3, a3, t4
0x01e70733, //            add a4, a4, t5
0x00afd7b3, //            srl a5, t6, a0
0x40d78833, //            sub a6, a5, a3
0x0009a893, //            slti a7, s3, 0
0xfff48493, //            addi s1, s1, -1
0xf6049ee3, //            bne s1, zero, round
0x10500073, //            wfi
0x00200593, // fibonacci: addi a1, zero, 2
0x02b54c63, //            blt a0, a1, leaf
0xff410113, //            addi sp, sp, -12
0x00112023, //            sw ra, 0(sp)
0x00a12223, //            sw a0, 4(sp)
0xfff50513, //            addi a0, a0, -1
0xfe9ff0ef, //            jal ra, fibonacci
0x00a12423, //            sw a0, 8(sp)
0x00412503, //            lw a0, 4(sp)
0xffe50513, //            addi a0, a0, -2
0xfd9ff0ef, //            jal ra, fibonacci
0x00812583, //            lw a1, 8(sp)
0x00b50533, //            add a0, a0, a1
0x00012083, //            lw ra, 0(sp)
0x00c10113, //            addi sp, sp, 12
0x00008067, // leaf:      jalr zero, 0(ra)
