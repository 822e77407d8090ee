#include "results/model/field.h"

#define FIELD(name, ...) const struct result_field name[1] = {{__VA_ARGS__}};
#include "results/model/field_table.h"
