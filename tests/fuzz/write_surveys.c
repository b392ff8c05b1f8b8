/* Writes Stata, SPSS and SAS seeds for the table target into the current folder. */
#include "tests/fuzz/input.h"
#include "tests/table/survey.h"

int main(void)
{
    for (size_t k = 0; k < N_SURVEY_FORMATS; k++) {
        const lss_buffer bytes = write_survey(&survey_formats[k]);
        FILE *file = fopen(survey_formats[k].file_name, "wb");
        require(file && !bytes.failed && fwrite(bytes.data, bytes.length, 1, file) == 1 &&
                fclose(file) == 0);
        free(bytes.data);
    }
    return EXIT_SUCCESS;
}
