#include "fdj/base/digest.h"

#include <sha2.h>
#include <string.h>

struct digest digest_bytes(const void *bytes, size_t length)
{
    struct digest digest;
    SHA256Data(length ? bytes : "", length, digest.hex);
    return digest;
}

struct digest digest_texts(const char *const *texts, size_t count)
{
    SHA2_CTX state;
    SHA256Init(&state);
    for (size_t i = 0; i < count; i++) {
        const char *text = texts[i] ? texts[i] : "";
        SHA256Update(&state, (const uint8_t *)text, strlen(text) + 1);
    }
    struct digest digest;
    SHA256End(&state, digest.hex);
    return digest;
}
