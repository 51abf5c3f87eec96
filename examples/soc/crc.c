// An accelerator computes a CRC-32 over a string and a table in the RAM, and its low byte lights the LEDs.
// The first call waits by polling. The second is ended by its interrupt, while the processor sleeps.
#include <hwcc_soc.h>

static uint32_t table[256];

__attribute__((hwcall)) uint32_t crc32(uint32_t crc, const char *text, uint32_t length, const uint32_t *table)
{
    crc = ~crc;
    for (uint32_t i = 0; i < length; i++)
        crc = table[(crc ^ text[i]) & 0xff] ^ (crc >> 8);
    return ~crc;
}

// A CRC is linear, so an entry is the sum of those for the bits of its index.
static void fill_table(void)
{
    uint32_t crc = 1;
    for (int bit = 128; bit > 0; bit >>= 1) {
        crc = (crc >> 1) ^ (crc & 1 ? 0xedb88320 : 0);
        for (int above = 0; above < 256; above += 2 * bit)
            table[above + bit] = table[above] ^ crc;
    }
}

int main(void)
{
    fill_table();
    HWCC_GPIO->direction = 0xff;

    hwcc_wait_by(HWCC_POLLING);
    uint32_t polled = crc32(0, "123456789", 9, table);
    HWCC_GPIO->out = polled;

    hwcc_wait_by(HWCC_INTERRUPT);
    volatile uint32_t delivered = 0;
    unsigned saved = hwcc_disable_interrupts();
    hwcc_start_into(&delivered, crc32, 0, "123456789", 9, table);
    if (!delivered)
        hwcc_sleep();
    hwcc_restore_interrupts(saved);
    HWCC_GPIO->out = delivered;

    return polled == 0xcbf43926 && delivered == polled ? 0 : 1;
}
