#include "tests/table/survey.h"

#define PLAIN READSTAT_COMPRESS_NONE

const survey_format survey_formats[N_SURVEY_FORMATS] = {
    {"plain.dta", readstat_begin_writing_dta, "%td", 21915, true, PLAIN},
    {"plain.sav", readstat_begin_writing_sav, "DATE11", 13797216000, true, PLAIN},
    {"rows.sav", readstat_begin_writing_sav, "DATE11", 13797216000, true, READSTAT_COMPRESS_ROWS},
    {"whole.zsav", readstat_begin_writing_sav, "DATE11", 13797216000, true,
     READSTAT_COMPRESS_BINARY},
    {"plain.por", readstat_begin_writing_por, "DATE11", 13797216000, true, PLAIN},
    {"plain.sas7bdat", readstat_begin_writing_sas7bdat, "DATE", 21915, false, PLAIN},
    {"rows.sas7bdat", readstat_begin_writing_sas7bdat, "DATEAMPM", 1893456000, false,
     READSTAT_COMPRESS_ROWS},
    {"plain.xpt", readstat_begin_writing_xport, "DATE9", 21915, false, PLAIN}};

static ssize_t collect(const void *bytes, size_t length, void *buffer)
{
    lss_buffer_append(buffer, bytes, length);
    return (ssize_t)length;
}

lss_buffer write_survey(const survey_format *format)
{
    lss_buffer file = {0};
    readstat_writer_t *writer = readstat_writer_init();
    readstat_set_data_writer(writer, collect);
    readstat_writer_set_compression(writer, format->compression);
    readstat_writer_set_file_timestamp(writer, 0);
    readstat_variable_t *size = readstat_add_variable(writer, "SIZE", READSTAT_TYPE_INT32, 8);
    readstat_variable_t *score = readstat_add_variable(writer, "SCORE", READSTAT_TYPE_INT32, 8);
    readstat_variable_t *day = readstat_add_variable(writer, "DAY", READSTAT_TYPE_DOUBLE, 8);
    readstat_variable_t *town = readstat_add_variable(writer, "TOWN", READSTAT_TYPE_STRING, 8);
    readstat_variable_set_format(day, format->date_display);
    if (format->labels) {
        readstat_label_set_t *sizes = readstat_add_label_set(writer, READSTAT_TYPE_INT32, "sizes");
        readstat_label_int32_value(sizes, 1, "small");
        readstat_label_int32_value(sizes, 2, "large");
        readstat_variable_set_label_set(size, sizes);
        readstat_variable_set_label_set(score, sizes);
    }
    bool sound = format->begin(writer, &file, 3) == READSTAT_OK;
    for (int i = 0; i < 3 && sound && readstat_begin_row(writer) == READSTAT_OK; i++) {
        if (i < 2)
            readstat_insert_int32_value(writer, size, 2 - i);
        else
            readstat_insert_missing_value(writer, size);
        readstat_insert_int32_value(writer, score, 1 + i);
        readstat_insert_double_value(writer, day, format->new_year_2020);
        readstat_insert_string_value(writer, town, i == 1 ? "" : "Graz");
        sound = readstat_end_row(writer) == READSTAT_OK;
    }
    file.failed |= !sound || readstat_end_writing(writer) != READSTAT_OK;
    readstat_writer_free(writer);
    return file;
}
