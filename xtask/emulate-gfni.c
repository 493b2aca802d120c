/* Runs GFNI code on an x86-64 processor that lacks it, for tests. Load it with LD_PRELOAD.
 *
 * CPUID is made to fault, so that it can report GFNI. Each GFNI instruction then raises SIGILL, and
 * is carried out here on the saved registers. All other instructions run on the processor itself.
 * This needs Linux and a processor with CPUID faulting (the flag cpuid_fault in /proc/cpuinfo). */

#define _GNU_SOURCE
#include <asm/prctl.h>
#include <cpuid.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

/* The parts of the XSAVE area that hold vector registers. */
enum { XMM = 1, YMM_HIGH = 2, ZMM_HIGH = 6, UPPER_SIXTEEN = 7, PARTS };
enum { XSAVE_HEADER = 512, GFNI_BIT = 1 << 8 };

static unsigned part_offset[PARTS] = {[XMM] = 160}, part_size[PARTS] = {[XMM] = 256};
static uint8_t inverses[256];

static void give_up(const char *reason) {
    fprintf(stderr, "emulate-gfni: %s\n", reason);
    abort();
}

static uint8_t multiply(uint8_t a, uint8_t b) {
    unsigned product = 0;
    for (int bit = 7; bit >= 0; bit--) {
        product = product << 1 ^ (product >> 7) * 0x11B;
        product ^= (b >> bit & 1) * a;
    }
    return product;
}

/* Byte 7 - i of the matrix selects the bits whose sum is bit i of the result. */
static uint8_t transform(const uint8_t matrix[8], uint8_t x) {
    uint8_t result = 0;
    for (int bit = 0; bit < 8; bit++) result |= __builtin_parity(matrix[7 - bit] & x) << bit;
    return result;
}

/* Where 16 bytes of a register are saved, or NULL if the processor has no such bytes. */
static uint8_t *saved_quarter(uint8_t *area, int number, int quarter) {
    int part = number >= 16 ? UPPER_SIXTEEN : quarter == 0 ? XMM : quarter == 1 ? YMM_HIGH : ZMM_HIGH;
    if (part_size[part] == 0) return NULL;
    /* A part that is marked as unused is all zero, whatever its memory holds. */
    if (!(area[XSAVE_HEADER] >> part & 1)) memset(area + part_offset[part], 0, part_size[part]);
    area[XSAVE_HEADER] |= 1 << part;
    int place = part == UPPER_SIXTEEN ? 4 * (number - 16) + quarter
                : part == ZMM_HIGH    ? 2 * number + quarter - 2
                                      : number;
    return area + part_offset[part] + 16 * place;
}

static void read_register(uint8_t *area, int number, int width, uint8_t *value) {
    for (int quarter = 0; quarter < width / 16; quarter++)
        memcpy(value + 16 * quarter, saved_quarter(area, number, quarter), 16);
}

static void write_register(uint8_t *area, int number, const uint8_t value[64]) {
    for (int quarter = 0; quarter < 4; quarter++) {
        uint8_t *saved = saved_quarter(area, number, quarter);
        if (saved) memcpy(saved, value + 16 * quarter, 16);
    }
}

/* Reads the address of a memory operand, and moves `next` past it. `extension` has the bits that
 * extend the index and the base, and a short displacement counts units of `scale`. */
static uint8_t *address(const greg_t *registers, const uint8_t **next, int modrm, int extension,
                        int scale, int immediate_bytes) {
    static const int names[16] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP,
                                  REG_RSI, REG_RDI, REG_R8,  REG_R9,  REG_R10, REG_R11,
                                  REG_R12, REG_R13, REG_R14, REG_R15};
    int mode = modrm >> 6, base = modrm & 7, has_index_byte = base == 4;
    uint64_t sum = 0;
    if (has_index_byte) {
        int sib = *(*next)++, index = (sib >> 3 & 7) | (extension & 2) << 2;
        if (index != 4) sum = (uint64_t)registers[names[index]] << (sib >> 6);
        base = sib & 7;
    }
    int has_no_base = mode == 0 && base == 5;
    if (!has_no_base) sum += registers[names[base | (extension & 1) << 3]];
    if (mode == 1) sum += (int8_t)*(*next)++ * scale;
    if (mode == 2 || has_no_base) {
        int32_t displacement;
        memcpy(&displacement, *next, 4);
        *next += 4;
        sum += displacement;
    }
    if (has_no_base && !has_index_byte) sum += (uint64_t)*next + immediate_bytes;
    return (uint8_t *)sum;
}

static void on_illegal_instruction(int number, siginfo_t *info, void *context) {
    (void)number, (void)info;
    mcontext_t *machine = &((ucontext_t *)context)->uc_mcontext;
    uint8_t *area = (uint8_t *)machine->fpregs;
    const uint8_t *prefix = (const uint8_t *)machine->gregs[REG_RIP];
    int is_evex = prefix[0] == 0x62;
    if (!is_evex && prefix[0] != 0xC4) give_up("an illegal instruction has no VEX or EVEX prefix");
    const uint8_t *next = prefix + 3 + is_evex;
    int map = prefix[1] & 7, opcode = *next++, modrm = *next++;
    int is_product = map == 2 && opcode == 0xCF, is_affine = map == 3 && (opcode | 1) == 0xCF;
    if (!is_product && !is_affine) give_up("an illegal instruction is not one of GFNI");
    if (is_evex && prefix[3] & 7) give_up("masked instructions are not emulated");

    /* The prefixes hold the high bits of the register numbers inverted. */
    int extension = ~prefix[1] >> 5 & 3;
    int target = (modrm >> 3 & 7) | (~prefix[1] >> 4 & 8) | (is_evex ? ~prefix[1] & 16 : 0);
    int source = (~prefix[2] >> 3 & 15) | (is_evex ? ~prefix[3] << 1 & 16 : 0);
    int width = 16 << (is_evex ? prefix[3] >> 5 & 3 : prefix[2] >> 2 & 1);
    uint8_t first[64], second[64], result[64] = {0};
    read_register(area, source, width, first);
    if (modrm >> 6 == 3) {
        read_register(area, (modrm & 7) | (extension & (is_evex ? 3 : 1)) << 3, width, second);
    } else {
        int size = is_evex && prefix[3] & 16 ? 8 : width; /* 8 bytes are broadcast */
        uint8_t *memory = address(machine->gregs, &next, modrm, extension, is_evex ? size : 1, is_affine);
        for (int byte = 0; byte < width; byte += size) memcpy(second + byte, memory, size);
    }

    uint8_t constant = is_affine ? *next++ : 0;
    for (int byte = 0; byte < width; byte++) {
        uint8_t x = is_affine && opcode == 0xCF ? inverses[first[byte]] : first[byte];
        result[byte] = is_product ? multiply(x, second[byte]) : transform(second + byte / 8 * 8, x) ^ constant;
    }
    write_register(area, target, result);
    machine->gregs[REG_RIP] = (greg_t)next;
}

static void on_fault(int number, siginfo_t *info, void *context) {
    (void)info;
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    if (memcmp((const void *)registers[REG_RIP], "\x0F\xA2", 2) != 0) {
        signal(number, SIG_DFL); /* not CPUID, so it is to fault again, for good */
        return;
    }
    unsigned leaf = registers[REG_RAX], subleaf = registers[REG_RCX], a, b, c, d;
    syscall(SYS_arch_prctl, ARCH_SET_CPUID, 1);
    __cpuid_count(leaf, subleaf, a, b, c, d);
    syscall(SYS_arch_prctl, ARCH_SET_CPUID, 0);
    registers[REG_RAX] = a;
    registers[REG_RBX] = b;
    registers[REG_RCX] = leaf == 7 && subleaf == 0 ? c | GFNI_BIT : c;
    registers[REG_RDX] = d;
    registers[REG_RIP] += 2;
}

__attribute__((constructor)) static void install(void) {
    unsigned a, b, c, d;
    __cpuid_count(7, 0, a, b, c, d);
    if (c & GFNI_BIT) return;
    for (int part = YMM_HIGH; part < PARTS; part++)
        __cpuid_count(0xD, part, part_size[part], part_offset[part], c, d);
    for (int x = 1; x < 256; x++)
        while (multiply(x, inverses[x]) != 1) inverses[x]++;

    struct sigaction action = {.sa_flags = SA_SIGINFO, .sa_sigaction = on_illegal_instruction};
    sigaction(SIGILL, &action, NULL);
    action.sa_sigaction = on_fault;
    sigaction(SIGSEGV, &action, NULL);
    if (syscall(SYS_arch_prctl, ARCH_SET_CPUID, 0) != 0) give_up("this system cannot make CPUID fault");
}
