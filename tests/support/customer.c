#include "support/customer.h"

#include "fdj/base/memory.h"

#include <math.h>
#include <string.h>

static struct caps remaining(void *context)
{
    const struct customer *customer = context;
    uint64_t calls = customer->caps.calls;
    return (struct caps){customer->caps.usd - customer->spent.usd,
                         calls == UINT64_MAX ? calls : calls - customer->spent.calls};
}

static bool spent(void *context, const struct spending *spending, struct error *err)
{
    (void)err;
    spending_add(&((struct customer *)context)->spent, spending);
    return true;
}

static bool recall(void *context, const struct digest *key, struct buffer *out)
{
    const struct customer *customer = context;
    uint32_t number = dictionary_find(&customer->keys, key->hex, strlen(key->hex));
    if (number != DICTIONARY_ABSENT)
        buffer_add(out, customer->memory.items[number].data, customer->memory.items[number].length);
    return number != DICTIONARY_ABSENT;
}

static bool remember(void *context, const struct digest *key, const void *bytes, size_t length,
                     struct error *err)
{
    (void)err;
    struct customer *customer = context;
    uint32_t number = dictionary_add(&customer->keys, key->hex, strlen(key->hex));
    if (number == customer->memory.count)
        PUSH(&customer->memory, (struct buffer){0});
    buffer_truncate(&customer->memory.items[number], 0);
    buffer_add(&customer->memory.items[number], bytes, length);
    return true;
}

static void notice(void *context, const char *text)
{
    buffer_printf(&((struct customer *)context)->notices, "%s\n", text);
}

struct customer *customer_new(const struct model_server *server, struct model_flags flags)
{
    struct customer *customer = xcalloc(1, sizeof *customer);
    flags.base_url = flags.base_url ? flags.base_url : server->url;
    flags.model = flags.model ? flags.model : "gpt-4o-mini";
    struct error err;
    assert_ok(customer->settings = model_settings_load(&flags, &err), &err);
    struct model_owner owner = {customer, &customer->progress, remaining, spent, recall, remember, notice};
    customer->client = model_client_new(customer->settings, &owner);
    customer->caps = (struct caps){INFINITY, UINT64_MAX};
    return customer;
}

void customer_free(struct customer *customer)
{
    model_client_free(customer->client);
    model_settings_free(customer->settings);
    buffer_dispose(&customer->notices);
    dictionary_dispose(&customer->keys);
    for (size_t i = 0; i < customer->memory.count; i++)
        buffer_dispose(&customer->memory.items[i]);
    free(customer->memory.items);
    free(customer);
}
