/* Just enough of the protocol to move messages whose bodies are already marshalled. It assumes a little-endian machine. */
#include <poll.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define READ_SIZE (64 << 10)
#define LARGEST (2 << 20)

enum type { CALL = 1, RETURN, ERROR, SIGNAL };
enum field { PATH = 1, INTERFACE, MEMBER, ERROR_NAME, REPLY_SERIAL, DESTINATION, SENDER, SIGNATURE, FIELDS };

struct bytes {
    char *start;
    size_t length;
};

struct message {
    enum type type;
    uint32_t serial, reply_serial;
    const char *fields[FIELDS];
    struct bytes body;
};

static int bus;
static char input[LARGEST], output[1024];
static size_t taken, received;

static void check(int is_right) {
    if (!is_right) {
        fputs("A result is wrong.\n", stderr);
        exit(1);
    }
}

static size_t aligned(size_t offset, size_t alignment) {
    return (offset + alignment - 1) & ~(alignment - 1);
}

static uint32_t number_at(const char *place) {
    uint32_t number;
    memcpy(&number, place, sizeof number);
    return number;
}

static void put(struct bytes *target, const void *source, size_t length) {
    memcpy(target->start + target->length, source, length);
    target->length += length;
}

static void pad(struct bytes *target, size_t alignment) {
    put(target, (char[8]){0}, aligned(target->length, alignment) - target->length);
}

static void put_number(struct bytes *target, uint32_t number) {
    pad(target, 4);
    put(target, &number, sizeof number);
}

static void put_text(struct bytes *target, const char *text) {
    put_number(target, strlen(text));
    put(target, text, strlen(text) + 1);
}

static void put_signature(struct bytes *target, const char *signature) {
    put(target, &(char){strlen(signature)}, 1);
    put(target, signature, strlen(signature) + 1);
}

static void put_field(struct bytes *header, char field, const char *type) {
    pad(header, 8);
    put(header, &field, 1);
    put_signature(header, type);
}

static void send_bytes(struct bytes header, struct bytes body) {
    struct iovec parts[] = {{header.start, header.length}, {body.start, body.length}};
    check(sendmsg(bus, &(struct msghdr){.msg_iov = parts, .msg_iovlen = 2}, MSG_NOSIGNAL) == header.length + body.length);
}

static void send_message(struct message message) {
    static uint32_t serial;
    struct bytes header = {output};
    put(&header, (char[]){'l', message.type, 0, 1}, 4);
    put_number(&header, message.body.length);
    put_number(&header, ++serial);
    put_number(&header, 0);
    if (message.reply_serial != 0) {
        put_field(&header, REPLY_SERIAL, "u");
        put_number(&header, message.reply_serial);
    }
    for (enum field field = PATH; field < SIGNATURE; field++) {
        if (message.fields[field]) {
            put_field(&header, field, field == PATH ? "o" : "s");
            put_text(&header, message.fields[field]);
        }
    }
    if (message.fields[SIGNATURE]) {
        put_field(&header, SIGNATURE, "g");
        put_signature(&header, message.fields[SIGNATURE]);
    }
    memcpy(header.start + 12, &(uint32_t){header.length - 16}, 4);
    pad(&header, 8);
    send_bytes(header, message.body);
}

/* Exits when the bus closes the connection. */
static void fill(size_t length) {
    while (received - taken < length) {
        if (taken > 0) {
            memmove(input, input + taken, received - taken);
            received -= taken;
            taken = 0;
        }
        poll(&(struct pollfd){bus, POLLIN}, 1, -1);
        ssize_t count = recv(bus, input + received, (length > READ_SIZE ? length : READ_SIZE) - received, MSG_DONTWAIT);
        if (count <= 0)
            exit(0);
        received += count;
    }
}

/* The result points into the input, and holds until the next call. */
static struct message receive_message(void) {
    fill(16);
    size_t fields_end = 16 + number_at(input + taken + 12);
    size_t body_length = number_at(input + taken + 4);
    fill(aligned(fields_end, 8) + body_length);
    char *start = input + taken;
    taken += aligned(fields_end, 8) + body_length;

    struct message message = {.type = start[1], .serial = number_at(start + 8), .body = {start + aligned(fields_end, 8), body_length}};
    for (size_t offset = 16; offset < fields_end; offset = aligned(offset, 8)) {
        int field = start[offset], type = start[offset + 2];
        if (type == 'u') {
            offset += 8;
        } else if (type == 'g') {
            offset += 6 + start[offset + 4];
        } else {
            message.fields[field] = start + offset + 8;
            offset += 9 + number_at(start + offset + 4);
        }
    }
    return message;
}

static void connect_to_bus(void) {
    static const char greeting[] = "\0AUTH EXTERNAL\r\nDATA\r\nBEGIN\r\n";
    struct sockaddr_un address = {AF_UNIX};
    check(sscanf(getenv("DBUS_SESSION_BUS_ADDRESS"), "unix:path=%107[^,]", address.sun_path) == 1);
    bus = socket(AF_UNIX, SOCK_STREAM, 0);
    setsockopt(bus, SOL_SOCKET, SO_SNDBUF, &(int){4 << 20}, sizeof(int));
    check(connect(bus, (struct sockaddr *)&address, sizeof address) == 0);
    send_bytes((struct bytes){(char *)greeting, sizeof greeting - 1}, (struct bytes){0});

    /* The answers are the lines DATA and OK. */
    for (int lines = 0; lines < 2; taken++) {
        fill(1);
        lines += input[taken] == '\n';
    }
}
