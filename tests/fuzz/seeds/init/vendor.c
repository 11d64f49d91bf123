#include "lcd.h"
#define SIZE 2
#define PAIR(c, ...) do { write_reg(par, c, __VA_ARGS__); } while (0)
enum { FIRST = 0xB0, RATE };
static const uint8_t gamma[4] = {1, 2, 'x'};
void WriteComm(uchar c) { RS = 0; Send(c); }
void SetRotation(int r) { switch (r) { case 0: WriteComm(0x36); default: WriteData(8); break; } }
void LCD_Init(int mode) {
    uint8_t m = 0;
    RST = 0; delay_us(10 * 1000);
#if SIZE == 2 && !defined(SIZE)
    WriteComm(1);
#elif SIZE > 1
    WriteComm(ST7735_SLPOUT); /* wake */
#endif
#ifdef DEBUG
    printf("awake\n");
#endif
    m |= SIZE ? 1 << 3 : ~0;
    if (m) PAIR(RATE, m, (uint8_t)0x101); else return;
    WriteComm(0xE0);
    for (int i = 0; i < sizeof(gamma); i++) WriteData(gamma[i]);
    SetRotation(0);
}
