/* The sd-bus contestant for calls, signals and arrays. It sends what Shared/SampleData.cs describes. */
#include "contestant.h"

#define UNITS (500 * scale)
#define OBJECTS (100 * scale)
#define BURST (1000 * scale)
#define BLOB ((size_t)scale << 20)
#define IN_FLIGHT 64

static char **unit_names, **unit_paths, **object_paths, **interface_names, **property_names;
static int ticks, unanswered, unsent;

static char **numbered(const char *format, int count) {
    char **texts = calloc(count, sizeof(char *));
    for (int i = 0; i < count; i++)
        MUST(asprintf(&texts[i], format, i));
    return texts;
}

static sd_bus_message *begin_reply(sd_bus_message *request) {
    sd_bus_message *reply;
    MUST(sd_bus_message_new_method_return(request, &reply));
    return reply;
}

static int end_reply(sd_bus_message *reply) {
    MUST(sd_bus_send(bus, reply, NULL));
    sd_bus_message_unref(reply);
    return 1;
}

static int on_add(sd_bus_message *request, void *state, sd_bus_error *error) {
    int32_t left, right;
    MUST(sd_bus_message_read(request, "ii", &left, &right));
    return sd_bus_reply_method_return(request, "i", left + right);
}

static int on_list_units(sd_bus_message *request, void *state, sd_bus_error *error) {
    sd_bus_message *reply = begin_reply(request);
    MUST(sd_bus_message_open_container(reply, 'a', "(ssssssouso)"));
    for (int i = 0; i < UNITS; i++)
        MUST(sd_bus_message_append(reply, "(ssssssouso)", unit_names[i], "An example service", "loaded", "active", "running", "",
                                   unit_paths[i], i, "", "/"));
    MUST(sd_bus_message_close_container(reply));
    return end_reply(reply);
}

static void append_interface(sd_bus_message *reply, const char *name) {
    MUST(sd_bus_message_open_container(reply, 'e', "sa{sv}"));
    MUST(sd_bus_message_append_basic(reply, 's', name));
    MUST(sd_bus_message_open_container(reply, 'a', "{sv}"));
    for (int i = 0; i < 12; i += 4) {
        MUST(sd_bus_message_append(reply, "{sv}", property_names[i], "s", "some text value"));
        MUST(sd_bus_message_append(reply, "{sv}", property_names[i + 1], "u", i + 1));
        MUST(sd_bus_message_append(reply, "{sv}", property_names[i + 2], "b", 1));
        MUST(sd_bus_message_append(reply, "{sv}", property_names[i + 3], "as", 2, "first", "second"));
    }
    MUST(sd_bus_message_close_container(reply));
    MUST(sd_bus_message_close_container(reply));
}

static int on_list_objects(sd_bus_message *request, void *state, sd_bus_error *error) {
    sd_bus_message *reply = begin_reply(request);
    MUST(sd_bus_message_open_container(reply, 'a', "{oa{sa{sv}}}"));
    for (int i = 0; i < OBJECTS; i++) {
        MUST(sd_bus_message_open_container(reply, 'e', "oa{sa{sv}}"));
        MUST(sd_bus_message_append_basic(reply, 'o', object_paths[i]));
        MUST(sd_bus_message_open_container(reply, 'a', "{sa{sv}}"));
        for (int j = 0; j < 3; j++)
            append_interface(reply, interface_names[j]);
        MUST(sd_bus_message_close_container(reply));
        MUST(sd_bus_message_close_container(reply));
    }
    MUST(sd_bus_message_close_container(reply));
    return end_reply(reply);
}

static int on_echo(sd_bus_message *request, void *state, sd_bus_error *error) {
    const void *bytes;
    size_t length;
    sd_bus_message *reply = begin_reply(request);
    MUST(sd_bus_message_read_array(request, 'y', &bytes, &length));
    MUST(sd_bus_message_append_array(reply, 'y', bytes, length));
    return end_reply(reply);
}

static int on_burst(sd_bus_message *request, void *state, sd_bus_error *error) {
    uint32_t count;
    MUST(sd_bus_message_read_basic(request, 'u', &count));
    for (uint32_t i = 0; i < count; i++)
        MUST(sd_bus_emit_signal(bus, ROOT, SERVICE, "Tick", "sud", "sensor", i, 0.5));
    return sd_bus_reply_method_return(request, "");
}

static void export_objects(void) {
    /* Unprivileged, or each call would cost a question to the bus about its sender. */
    static const sd_bus_vtable members[] = {
        SD_BUS_VTABLE_START(0),
        SD_BUS_METHOD("Add", "ii", "i", on_add, SD_BUS_VTABLE_UNPRIVILEGED),
        SD_BUS_METHOD("ListUnits", "", "a(ssssssouso)", on_list_units, SD_BUS_VTABLE_UNPRIVILEGED),
        SD_BUS_METHOD("ListObjects", "", "a{oa{sa{sv}}}", on_list_objects, SD_BUS_VTABLE_UNPRIVILEGED),
        SD_BUS_METHOD("Echo", "ay", "ay", on_echo, SD_BUS_VTABLE_UNPRIVILEGED),
        SD_BUS_METHOD("Burst", "u", "", on_burst, SD_BUS_VTABLE_UNPRIVILEGED),
        SD_BUS_VTABLE_END,
    };
    unit_names = numbered("unit%d.service", UNITS);
    unit_paths = numbered("/org/example/unit/unit%d_2eservice", UNITS);
    object_paths = numbered("/org/example/device%d", OBJECTS);
    interface_names = numbered("org.example.Device%d", 3);
    property_names = numbered("Property%d", 12);
    MUST(sd_bus_add_object_vtable(bus, NULL, ROOT, SERVICE, members, NULL));
}

static int on_tick(sd_bus_message *signal, void *state, sd_bus_error *error) {
    const char *source;
    uint32_t index;
    double value;
    MUST(sd_bus_message_read(signal, "sud", &source, &index, &value));
    check(index == ticks % BURST);
    ticks++;
    return 0;
}

static void subscribe(void) {
    MUST(sd_bus_match_signal(bus, NULL, SERVICE, ROOT, SERVICE, "Tick", on_tick, NULL));
}

static void start_add(void);

static int on_sum(sd_bus_message *reply, void *expected, sd_bus_error *error) {
    int32_t sum;
    MUST(sd_bus_message_read_basic(reply, 'i', &sum));
    check(sum == (intptr_t)expected);
    unanswered--;
    if (unsent > 0)
        start_add();
    return 0;
}

static void start_add(void) {
    unsent--;
    unanswered++;
    MUST(sd_bus_call_method_async(bus, NULL, SERVICE, ROOT, SERVICE, "Add", on_sum, (void *)(intptr_t)(unsent + 1), "ii", unsent, 1));
}

static void add(int number) {
    sd_bus_message *reply;
    int32_t sum;
    MUST(sd_bus_call_method(bus, SERVICE, ROOT, SERVICE, "Add", NULL, &reply, "ii", number, 1));
    MUST(sd_bus_message_read_basic(reply, 'i', &sum));
    check(sum == number + 1);
    sd_bus_message_unref(reply);
}

static void list_units(void) {
    const char *text[9];
    uint32_t job;
    int count = 0;
    sd_bus_message *reply = call(ROOT, SERVICE, "ListUnits");
    MUST(sd_bus_message_enter_container(reply, 'a', "(ssssssouso)"));
    while (MUST(sd_bus_message_read(reply, "(ssssssouso)", &text[0], &text[1], &text[2], &text[3], &text[4], &text[5], &text[6], &job,
                                    &text[7], &text[8])) > 0)
        count++;
    check(count == UNITS);
    sd_bus_message_unref(reply);
}

static void list_objects(void) {
    sd_bus_message *reply = call(ROOT, SERVICE, "ListObjects");
    check(read_objects(reply) == OBJECTS * 3 * 12);
    sd_bus_message_unref(reply);
}

static void echo(void) {
    static void *blob;
    const void *bytes;
    size_t length;
    sd_bus_message *request, *reply;
    if (!blob)
        blob = memset(malloc(BLOB), 1, BLOB);
    MUST(sd_bus_message_new_method_call(bus, &request, SERVICE, ROOT, SERVICE, "Echo"));
    MUST(sd_bus_message_append_array(request, 'y', blob, BLOB));
    MUST(sd_bus_call(bus, request, 0, NULL, &reply));
    MUST(sd_bus_message_read_array(reply, 'y', &bytes, &length));
    check(length == BLOB);
    sd_bus_message_unref(request);
    sd_bus_message_unref(reply);
}

static void run(const char *workload, int count) {
    if (strcmp(workload, "pipelined") == 0) {
        for (unsent = count; unanswered < IN_FLIGHT;)
            start_add();
        while (unanswered > 0)
            handle_next_message();
    } else if (strcmp(workload, "signals") == 0) {
        for (ticks = 0; ticks < count;) {
            int expected = ticks + BURST;
            MUST(sd_bus_call_method(bus, SERVICE, ROOT, SERVICE, "Burst", NULL, NULL, "u", BURST));
            while (ticks < expected)
                handle_next_message();
        }
    } else {
        for (int i = 0; i < count; i++) {
            if (strcmp(workload, "call") == 0)
                add(i);
            else if (strcmp(workload, "units") == 0)
                list_units();
            else if (strcmp(workload, "objects") == 0)
                list_objects();
            else if (strcmp(workload, "blob") == 0 || strcmp(workload, "array") == 0)
                echo();
            else
                check(0);
        }
    }
}
