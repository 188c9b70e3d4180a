#include "batch/fingerprint.h"

#include <errno.h>
#include <libdeflate.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const uint64_t first_hash = 0xcbf29ce484222325;

// FNV-1a. Cases are told apart by it, and among 10 000 of them a CRC's 32 bits would repeat in one
// batch of a hundred.
static uint64_t with_byte(uint64_t hash, uint8_t byte) {
    return (hash ^ byte) * 0x100000001b3;
}

uint64_t hash_of(const char *bytes, size_t size) {
    uint64_t hash = first_hash;
    for (size_t i = 0; i < size; i++) {
        hash = with_byte(hash, bytes[i]);
    }
    return hash;
}

static uint64_t hash_of_words(const uint64_t *words, size_t count) {
    uint64_t hash = first_hash;
    for (size_t i = 0; i < 8 * count; i++) {
        hash = with_byte(hash, words[i / 8] >> 8 * (i % 8));
    }
    return hash;
}

uint64_t stamp_of(const char *path) {
    struct stat file;
    if (!path || stat(path, &file) != 0 || !S_ISREG(file.st_mode)) {
        return 0;
    }
    const uint64_t parts[] = {file.st_dev, file.st_ino, file.st_size, file.st_ctim.tv_sec,
                              file.st_ctim.tv_nsec};
    return hash_of_words(parts, sizeof parts / sizeof parts[0]);
}

static bool read_checksum(const char *path, uint64_t *checksum, Error *error) {
    FILE *file = fopen(path, "re");
    if (!file) {
        return REFUSE(error, "cannot read %s: %s", path, strerror(errno));
    }
    char block[1 << 14];
    uint32_t crc = 0, length = 0;
    for (size_t size = sizeof block; size == sizeof block; length += size) {
        size = fread(block, 1, sizeof block, file);
        crc = libdeflate_crc32(crc, block, size);
    }
    *checksum = (uint64_t)length << 32 | crc;
    const bool is_read = !ferror(file);
    return (fclose(file) == 0 && is_read) ||
           REFUSE(error, "cannot read %s: %s", path, strerror(errno));
}

bool fingerprint_of(const Input *input, KnownFile *known, Fingerprint *fingerprint, Error *error) {
    const char *path = input->initial_file;
    KnownFile file = {stamp_of(path)};
    if (path && file.stamp && file.stamp == known->stamp) {
        file = *known;
    } else if (path && !read_checksum(path, &file.checksum, error)) {
        return FAIL_WITHIN(error, "%s", input_origin(input, "initial", "file"));
    }
    *known = file;
    fingerprint->text = hash_of(input->resolved, strlen(input->resolved));
    fingerprint->whole = hash_of_words((uint64_t[]){fingerprint->text, file.checksum}, 2);
    return true;
}
