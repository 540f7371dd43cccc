/* The sd-bus contestant for the property workloads. It serves what StateContestant does. */
#include <stddef.h>
#include "contestant.h"

#define SENSORS (1000 * scale)
#define SENSOR "org.example.Sensor"
#define PROPERTIES "org.freedesktop.DBus.Properties"
#define PROPERTY(name, type, member) \
    SD_BUS_PROPERTY(name, type, NULL, offsetof(struct sensor, member), SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)
#define FOUR_PROPERTIES(number) \
    PROPERTY("Text" number, "s", text), PROPERTY("Level" number, "u", level), PROPERTY("Flag" number, "b", flag), \
        PROPERTY("Tags" number, "as", tags)

struct sensor {
    char *path;
    char *text;
    uint32_t level;
    int flag;
    char **tags;
};

static struct sensor *sensors;
static int changes;

static int on_step(sd_bus_message *request, void *state, sd_bus_error *error) {
    for (int i = 0; i < SENSORS; i++) {
        sensors[i].level++;
        MUST(sd_bus_emit_properties_changed(bus, sensors[i].path, SENSOR, "Level1", NULL));
    }
    return sd_bus_reply_method_return(request, "");
}

static void export_objects(void) {
    static char *tags[] = {"first", "second", NULL};
    static const sd_bus_vtable sensor_members[] = {
        SD_BUS_VTABLE_START(0), FOUR_PROPERTIES("1"), FOUR_PROPERTIES("2"), FOUR_PROPERTIES("3"), SD_BUS_VTABLE_END,
    };
    static const sd_bus_vtable root_members[] = {
        SD_BUS_VTABLE_START(0), SD_BUS_METHOD("Step", "", "", on_step, SD_BUS_VTABLE_UNPRIVILEGED), SD_BUS_VTABLE_END,
    };
    sensors = calloc(SENSORS, sizeof(struct sensor));
    for (int i = 0; i < SENSORS; i++) {
        sensors[i] = (struct sensor){.text = "some text", .level = 1, .flag = 1, .tags = tags};
        MUST(asprintf(&sensors[i].path, ROOT "/s%d", i));
        MUST(sd_bus_add_object_vtable(bus, NULL, sensors[i].path, SENSOR, sensor_members, &sensors[i]));
    }
    MUST(sd_bus_add_object_manager(bus, NULL, ROOT));
    MUST(sd_bus_add_object_vtable(bus, NULL, ROOT, "org.example.Sensors", root_members, NULL));
}

static int on_changed(sd_bus_message *signal, void *state, sd_bus_error *error) {
    const char *interface;
    MUST(sd_bus_message_read_basic(signal, 's', &interface));
    changes += read_properties(signal);
    return 0;
}

static void subscribe(void) {
    MUST(sd_bus_match_signal(bus, NULL, SERVICE, NULL, PROPERTIES, "PropertiesChanged", on_changed, NULL));
}

static void run(const char *workload, int count) {
    changes = 0;
    for (int done = 0; done < count; done++) {
        sd_bus_message *reply = NULL;
        if (strcmp(workload, "get") == 0) {
            uint32_t level;
            MUST(sd_bus_get_property_trivial(bus, SERVICE, ROOT "/s0", SENSOR, "Level1", NULL, 'u', &level));
            check(level > 0);
        } else if (strcmp(workload, "getall") == 0) {
            MUST(sd_bus_call_method(bus, SERVICE, ROOT "/s0", PROPERTIES, "GetAll", NULL, &reply, "s", SENSOR));
            check(read_properties(reply) == 12);
        } else if (strcmp(workload, "changes") == 0) {
            reply = call(ROOT, "org.example.Sensors", "Step");
            done += SENSORS - 1;
            while (changes <= done)
                handle_next_message();
        } else {
            check(strcmp(workload, "managed") == 0);
            reply = call(ROOT, "org.freedesktop.DBus.ObjectManager", "GetManagedObjects");
            check(read_objects(reply) == SENSORS * 12);
        }
        sd_bus_message_unref(reply);
    }
}
