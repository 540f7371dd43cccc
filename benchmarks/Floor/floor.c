/*
 * The least that a library could do for one call at a time. It sends the same messages as the other contestants, with one write, one wait
 * and one read for each, but marshals their bodies only once, and validates and decodes nothing.
 */
#include "wire.h"

#define SERVICE "org.example.Bench"
#define ROOT "/org/example/Bench"
#define SENSOR "org.example.Sensor"
#define PROPERTIES "org.freedesktop.DBus.Properties"
#define DAEMON "org.freedesktop.DBus"
#define BLOB (1 << 20)

static struct bytes none, operands, sum, blob, level_name, level, sensor_name, all_properties;

static void put_entry(struct bytes *body, const char *name, int number, const char *type) {
    char numbered[16];
    sprintf(numbered, "%s%d", name, number);
    pad(body, 8);
    put_text(body, numbered);
    put_signature(body, type);
}

/* Returns where the elements start. */
static size_t begin_array(struct bytes *body, size_t alignment) {
    put_number(body, 0);
    pad(body, alignment);
    return body->length;
}

static void put_array_length(struct bytes *body, size_t place, size_t elements) {
    memcpy(body->start + place, &(uint32_t){body->length - elements}, 4);
}

static void marshal_all_properties(struct bytes *body) {
    size_t entries = begin_array(body, 8);
    for (int i = 1; i <= 3; i++) {
        put_entry(body, "Text", i, "s");
        put_text(body, "some text");
        put_entry(body, "Level", i, "u");
        put_number(body, 1);
        put_entry(body, "Flag", i, "b");
        put_number(body, 1);
        put_entry(body, "Tags", i, "as");
        size_t tags = begin_array(body, 4);
        put_text(body, "first");
        put_text(body, "second");
        put_array_length(body, tags - 4, tags);
    }
    put_array_length(body, 0, entries);
}

static void marshal_bodies(void) {
    struct bytes *small[] = {&operands, &sum, &level_name, &level, &sensor_name, &all_properties};
    for (size_t i = 0; i < sizeof small / sizeof *small; i++)
        small[i]->start = malloc(512);
    put_number(&operands, 1);
    put_number(&operands, 1);
    put_number(&sum, 2);
    put_text(&level_name, SENSOR);
    put_text(&level_name, "Level1");
    put_signature(&level, "u");
    put_number(&level, 1);
    put_text(&sensor_name, SENSOR);
    marshal_all_properties(&all_properties);
    blob.start = memset(malloc(4 + BLOB), 1, 4 + BLOB);
    put_number(&blob, BLOB);
    blob.length += BLOB;
}

static void start_call(const char *path, const char *interface, const char *member, const char *signature, struct bytes body) {
    const char *destination = strcmp(interface, DAEMON) == 0 ? DAEMON : SERVICE;
    send_message((struct message){
        .type = CALL,
        .fields = {[PATH] = path, [INTERFACE] = interface, [MEMBER] = member, [DESTINATION] = destination, [SIGNATURE] = signature},
        .body = body,
    });
}

static void await_reply(size_t least_length) {
    struct message message;
    do
        message = receive_message();
    while (message.type == SIGNAL);
    check(message.type == RETURN && message.body.length >= least_length);
}

static void ask_bus(const char *member, const char *signature, struct bytes body) {
    start_call("/org/freedesktop/DBus", DAEMON, member, signature, body);
    await_reply(0);
}

static void reply(struct message request, const char *signature, struct bytes body) {
    send_message((struct message){
        .type = RETURN,
        .reply_serial = request.serial,
        .fields = {[DESTINATION] = request.fields[SENDER], [SIGNATURE] = signature},
        .body = body,
    });
}

static void answer(struct message request) {
    const char *member = request.fields[MEMBER];
    if (strcmp(member, "Add") == 0) {
        reply(request, "i", sum);
    } else if (strcmp(member, "Get") == 0) {
        reply(request, "v", level);
    } else if (strcmp(member, "GetAll") == 0) {
        reply(request, "a{sv}", all_properties);
    } else {
        check(strcmp(member, "Echo") == 0);
        reply(request, "ay", request.body);
    }
}

static void serve(void) {
    struct bytes name = {(char[64]){0}};
    put_text(&name, SERVICE);
    put_number(&name, 0);
    ask_bus("RequestName", "su", name);
    puts("ready");
    for (;;) {
        struct message message = receive_message();
        if (message.type == CALL)
            answer(message);
    }
}

static void run(const char *workload, int count) {
    for (int done = 0; done < count; done++) {
        if (strcmp(workload, "call") == 0) {
            start_call(ROOT, SERVICE, "Add", "ii", operands);
            await_reply(sum.length);
        } else if (strcmp(workload, "get") == 0) {
            start_call(ROOT "/s0", PROPERTIES, "Get", "ss", level_name);
            await_reply(level.length);
        } else if (strcmp(workload, "getall") == 0) {
            start_call(ROOT "/s0", PROPERTIES, "GetAll", "s", sensor_name);
            await_reply(all_properties.length);
        } else {
            check(strcmp(workload, "blob") == 0);
            start_call(ROOT, SERVICE, "Echo", "ay", blob);
            await_reply(blob.length);
        }
    }
}

int main(int argc, char **argv) {
    char workload[32];
    int count;
    setlinebuf(stdout);
    marshal_bodies();
    connect_to_bus();
    ask_bus("Hello", NULL, none);
    if (argc > 1 && strcmp(argv[1], "serve") == 0)
        serve();

    while (scanf("%31s %d", workload, &count) == 2) {
        run(workload, count);
        puts("done 0");
    }
    return 0;
}
