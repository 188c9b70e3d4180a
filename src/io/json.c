#include "io/json.h"

#include <stdio.h>
#include <stdlib.h>

#include "io/printing.h"

Json json_start(void) {
    return (Json){.root = cJSON_CreateObject()};
}

static cJSON *attach(Json *json, cJSON *parent, const char *name, cJSON *item) {
    if (name ? cJSON_AddItemToObject(parent, name, item) : cJSON_AddItemToArray(parent, item)) {
        return item;
    }
    cJSON_Delete(item);
    json->incomplete = true;
    return NULL;
}

cJSON *json_object(Json *json, cJSON *parent, const char *name) {
    return attach(json, parent, name, cJSON_CreateObject());
}

cJSON *json_array(Json *json, cJSON *parent, const char *name) {
    return attach(json, parent, name, cJSON_CreateArray());
}

// cJSON's own form of a number may lose its last bit.
void json_number(Json *json, cJSON *parent, const char *name, double value) {
    attach(json, parent, name,
           isfinite(value) ? cJSON_CreateRaw(number_text(value).text) : cJSON_CreateNull());
}

// A path need not be in UTF-8, but JSON must be.
void json_text(Json *json, cJSON *parent, const char *name, const char *text) {
    cJSON *item = attach(json, parent, name, text ? cJSON_CreateString(text) : cJSON_CreateNull());
    if (item && text && !text_is_printable(text)) {
        for (char *c = item->valuestring; *c; c++) {
            *c = (char)(*c & 0x80 ? '?' : *c);
        }
    }
}

cJSON *json_norms(Json *json, cJSON *parent, Equations equations, const Norms *norms) {
    cJSON *errors = json_object(json, parent, "errors");
    for (int quantity = 0; quantity < quantity_count(equations); quantity++) {
        cJSON *field = json_object(json, errors, quantity_name(equations, quantity));
        json_number(json, field, "l1", norms->l1[quantity]);
        json_number(json, field, "linf", norms->linf[quantity]);
        json_number(json, field, "relative_l1", norms->relative_l1[quantity]);
    }
    return errors;
}

char *json_finish(Json *json, Error *error) {
    char *printed = json->incomplete ? NULL : cJSON_Print(json->root), *text = NULL;
    if (!printed || asprintf(&text, "%s\n", printed) < 0) {
        error_set(error, STATUS_FAILED, "out of memory for JSON");
        text = NULL;
    }
    free(printed);
    cJSON_Delete(json->root);
    json->root = NULL;
    return text;
}
