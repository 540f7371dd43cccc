/* Serves gauges with GDBus. Each line of standard input is an order, "VERB [PATH [PROPERTY VALUE]]", which is answered with "done". */
#include <stdio.h>
#include "generated.h"

static GDBusConnection *connection;
static GDBusObjectManagerServer *manager;
static GHashTable *gauges;

static void change(Gauge *gauge, const char *property, const char *value)
{
    if (g_str_equal(property, "Label")) {
        gauge_set_label(gauge, value);
        return;
    }

    g_autofree char *name = g_ascii_strdown(property, -1);
    g_object_set(gauge, name, g_ascii_strtoll(value, NULL, 10), NULL);
}

static void export(const char *path, const char *value)
{
    const char *properties[] = { "Plain", "Quiet", "Hidden", "Label", "Slow" };
    Gauge *gauge = gauge_skeleton_new();
    for (gsize i = 0; i < G_N_ELEMENTS(properties); i++)
        change(gauge, properties[i], value);

    g_hash_table_insert(gauges, g_strdup(path), gauge);
    if (!g_str_has_prefix(path, "/managed/")) {
        g_dbus_interface_skeleton_export(G_DBUS_INTERFACE_SKELETON(gauge), connection, path, NULL);
        return;
    }

    g_autoptr(GDBusObjectSkeleton) object = g_dbus_object_skeleton_new(path);
    g_dbus_object_skeleton_add_interface(object, G_DBUS_INTERFACE_SKELETON(gauge));
    g_dbus_object_manager_server_export(manager, object);
}

/* Asks until the bus has noticed that the last owner has gone. */
static void own_name(void)
{
    const guint32 in_queue = 2;
    guint32 answer;
    do {
        g_autoptr(GVariant) reply = g_dbus_connection_call_sync(connection, "org.freedesktop.DBus", "/org/freedesktop/DBus",
            "org.freedesktop.DBus", "RequestName", g_variant_new("(su)", "org.example.Gauge", 0), NULL, 0, -1, NULL, NULL);
        g_variant_get(reply, "(u)", &answer);
    } while (answer == in_queue);
}

static gboolean answer(gpointer unused)
{
    puts("done");
    fflush(stdout);
    return G_SOURCE_REMOVE;
}

static gboolean obey(GIOChannel *input, GIOCondition condition, gpointer unused)
{
    g_autofree char *line = NULL;
    if (g_io_channel_read_line(input, &line, NULL, NULL, NULL) != G_IO_STATUS_NORMAL)
        exit(0);

    g_auto(GStrv) words = g_strsplit(g_strchomp(line), " ", -1);
    Gauge *gauge = words[1] ? g_hash_table_lookup(gauges, words[1]) : NULL;
    if (g_str_equal(words[0], "own")) {
        own_name();
    } else if (g_str_equal(words[0], "manage")) {
        g_dbus_object_manager_server_set_connection(manager, connection);
    } else if (g_str_equal(words[0], "export")) {
        export(words[1], words[3]);
    } else if (g_str_equal(words[0], "change") && gauge) {
        change(gauge, words[2], words[3]);
    } else if (g_str_equal(words[0], "unexport") && gauge) {
        g_dbus_object_manager_server_unexport(manager, words[1]);
        g_hash_table_remove(gauges, words[1]);
    }

    /* A skeleton announces its changes when the loop is idle, and "idle" waits for that. */
    g_idle_add_full(g_str_equal(words[0], "idle") ? G_PRIORITY_LOW : G_PRIORITY_HIGH, answer, NULL, NULL);
    return G_SOURCE_CONTINUE;
}

int main(void)
{
    connection = g_bus_get_sync(G_BUS_TYPE_SESSION, NULL, NULL);
    manager = g_dbus_object_manager_server_new("/managed");
    gauges = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    g_io_add_watch(g_io_channel_unix_new(0), G_IO_IN | G_IO_HUP, obey, NULL);
    g_main_loop_run(g_main_loop_new(NULL, FALSE));
}
