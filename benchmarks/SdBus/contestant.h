/* What the two sd-bus contestants share: the protocol with Race, and a reader that visits every value without copying it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-bus.h>

#define SERVICE "org.example.Bench"
#define ROOT "/org/example/Bench"
#define MUST(call) must((call), #call)

static sd_bus *bus;
static int scale = 1;

static void export_objects(void);
static void subscribe(void);
static void run(const char *workload, int count);

static int must(int result, const char *what) {
    if (result < 0) {
        fprintf(stderr, "%s failed: %s\n", what, strerror(-result));
        exit(1);
    }
    return result;
}

static void check(int is_right) {
    if (!is_right) {
        fputs("A result is wrong.\n", stderr);
        exit(1);
    }
}

static void handle_next_message(void) {
    if (MUST(sd_bus_process(bus, NULL)) == 0)
        MUST(sd_bus_wait(bus, UINT64_MAX));
}

static sd_bus_message *call(const char *path, const char *interface, const char *member) {
    sd_bus_message *reply;
    MUST(sd_bus_call_method(bus, SERVICE, path, interface, member, NULL, &reply, ""));
    return reply;
}

/* Reads an a{sv} whose values are text, numbers, flags and lists of two texts. Returns how many there were. */
static int read_properties(sd_bus_message *message) {
    int count = 0;
    MUST(sd_bus_message_enter_container(message, 'a', "{sv}"));
    while (MUST(sd_bus_message_enter_container(message, 'e', "sv")) > 0) {
        const char *name, *type, *first, *second;
        union { const char *text; uint32_t number; } value;
        MUST(sd_bus_message_read_basic(message, 's', &name));
        MUST(sd_bus_message_peek_type(message, NULL, &type));
        if (type[0] == 'a')
            MUST(sd_bus_message_read(message, "v", type, 2, &first, &second));
        else
            MUST(sd_bus_message_read(message, "v", type, &value));
        MUST(sd_bus_message_exit_container(message));
        count++;
    }
    MUST(sd_bus_message_exit_container(message));
    return count;
}

/* Reads an a{oa{sa{sv}}}, and returns how many properties it had. */
static int read_objects(sd_bus_message *message) {
    int count = 0;
    const char *text;
    MUST(sd_bus_message_enter_container(message, 'a', "{oa{sa{sv}}}"));
    while (MUST(sd_bus_message_enter_container(message, 'e', "oa{sa{sv}}")) > 0) {
        MUST(sd_bus_message_read_basic(message, 'o', &text));
        MUST(sd_bus_message_enter_container(message, 'a', "{sa{sv}}"));
        while (MUST(sd_bus_message_enter_container(message, 'e', "sa{sv}")) > 0) {
            MUST(sd_bus_message_read_basic(message, 's', &text));
            count += read_properties(message);
            MUST(sd_bus_message_exit_container(message));
        }
        MUST(sd_bus_message_exit_container(message));
        MUST(sd_bus_message_exit_container(message));
    }
    return count;
}

int main(int argc, char **argv) {
    char workload[32];
    int count;
    if (getenv("BENCH_SCALE"))
        scale = atoi(getenv("BENCH_SCALE"));
    MUST(sd_bus_open_user(&bus));
    setlinebuf(stdout);
    if (argc > 1 && strcmp(argv[1], "serve") == 0) {
        export_objects();
        MUST(sd_bus_request_name(bus, SERVICE, 0));
        puts("ready");
        for (;;)
            handle_next_message();
    }

    subscribe();
    while (scanf("%31s %d", workload, &count) == 2) {
        run(workload, count);
        puts("done 0");
    }
    return 0;
}
