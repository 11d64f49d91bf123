#include "source/gud/usb.hpp"

#include <linux/usb/ch9.h>

#include <string_view>

#include "source/gud/fields.hpp"

namespace panelbridge::gud {

namespace {

enum StringIndex { languages, manufacturer, product, serial, interface };

Bytes device_descriptor() {
    Bytes bytes;
    LittleWriter fields{bytes};
    fields.u8(USB_DT_DEVICE_SIZE).u8(USB_DT_DEVICE).u16(0x0200);
    fields.u8(USB_CLASS_PER_INTERFACE).u8(0).u8(0).u8(64);  // bytes in a control packet
    fields.u16(0x1D50).u16(0x614D).u16(0x0100);             // GUD's vendor and product; a release
    fields.u8(manufacturer).u8(product).u8(serial).u8(1);   // one configuration
    return bytes;
}

Bytes configuration_descriptor() {
    Bytes bytes;
    LittleWriter fields{bytes};
    fields.u8(USB_DT_CONFIG_SIZE).u8(USB_DT_CONFIG);
    fields.u16(USB_DT_CONFIG_SIZE + USB_DT_INTERFACE_SIZE + USB_DT_ENDPOINT_SIZE);
    fields.u8(1).u8(1).u8(0);  // one interface, in configuration 1, which has no name
    fields.u8(USB_CONFIG_ATT_ONE | USB_CONFIG_ATT_SELFPOWER).u8(0);

    fields.u8(USB_DT_INTERFACE_SIZE).u8(USB_DT_INTERFACE);
    fields.u8(0).u8(0).u8(1);  // interface 0, in setting 0, has one endpoint
    fields.u8(USB_CLASS_VENDOR_SPEC).u8(0).u8(0).u8(interface);

    fields.u8(USB_DT_ENDPOINT_SIZE).u8(USB_DT_ENDPOINT);
    fields.u8(USB_DIR_OUT | pixel_endpoint).u8(USB_ENDPOINT_XFER_BULK).u16(512).u8(0);
    return bytes;
}

Bytes text_descriptor(std::string_view text) {
    constexpr std::size_t most_characters = 126;
    text = text.substr(0, most_characters);
    Bytes bytes;
    LittleWriter fields{bytes};
    fields.u8(2 + 2 * text.size()).u8(USB_DT_STRING);
    for (const char character : text) {
        fields.u16(static_cast<std::uint8_t>(character));
    }
    return bytes;
}

Answer string_descriptor(int index, const UsbStrings& strings) {
    switch (index) {
    case languages:
        return Bytes{4, USB_DT_STRING, 0x09, 0x04};  // US English
    case manufacturer:
        return text_descriptor("panelbridge");
    case product:
        return text_descriptor(strings.product);
    case serial:
        return text_descriptor(strings.serial);
    case interface:
        return text_descriptor(strings.interface);
    default:
        return std::nullopt;
    }
}

Answer descriptor(const Setup& setup, const UsbStrings& strings) {
    const int index = setup.value & 0xFF;
    switch (setup.value >> 8) {
    case USB_DT_DEVICE:
        return device_descriptor();
    case USB_DT_CONFIG:
        return index == 0 ? Answer{configuration_descriptor()} : std::nullopt;
    case USB_DT_STRING:
        return string_descriptor(index, strings);
    default:
        return std::nullopt;
    }
}

}  // namespace

Answer answer_standard_request(const Setup& setup, const UsbStrings& strings) {
    switch (setup.request) {
    case USB_REQ_GET_DESCRIPTOR:
        return descriptor(setup, strings);
    case USB_REQ_GET_STATUS: {
        const bool of_device = (setup.request_type & USB_RECIP_MASK) == USB_RECIP_DEVICE;
        return of_device ? Bytes{1 << USB_DEVICE_SELF_POWERED, 0} : Bytes{0, 0};
    }
    case USB_REQ_SET_CONFIGURATION:
    case USB_REQ_SET_INTERFACE:
    case USB_REQ_CLEAR_FEATURE:
        return Bytes{};
    default:
        return std::nullopt;
    }
}

}  // namespace panelbridge::gud
