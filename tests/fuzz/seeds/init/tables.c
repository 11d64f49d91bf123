#define DELAY 0x80
const uint8_t PROGMEM counted[] = {2, 0x01, DELAY, 150, 0x3A, 1, 5},
    init_ended[] = {0x11, 0x80, 0x13, 0, 0x00};
const cmd_t init_rows[] = {{0xB1, {1, 2}, 2}, {0x29, {0}, 0x80}, {0, {0}, 0xFF}};
static int init_fbtft[] = {-1, 0x21, -2, 5, -3};
void lcd_init(void) {
    commandList(counted);
    run(init_ended);
    while (init_rows[n].size != 0xFF) send_cmd(init_rows[n].cmd, init_rows[n].data, 1);
    run(init_fbtft);
}
