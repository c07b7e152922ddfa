// The parts of a workbook, with a form feed between each two. They are zipped here, because a
// changed archive would fail its checksums long before any part was read.

#include "scenarios/files/workbook.h"

#include <algorithm>

#include <zip.h>

#include "support/base/errors.h"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  std::string_view rest(bytes, size);
  for (const char* name : {"xl/sheet.xml", "xl/sharedStrings.xml", "xl/styles.xml",
                           "xl/workbook.xml", "xl/_rels/workbook.xml.rels"}) {
    const std::string_view part = rest.substr(0, rest.find('\f'));
    rest.remove_prefix(std::min(part.size() + 1, rest.size()));
    zip_set_file_compression(
        archive,
        zip_file_add(archive, name, zip_source_buffer(archive, part.data(), part.size(), 0), 0),
        ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  std::string zipped(size + 4096, '\0');
  zip_source_open(memory);
  zipped.resize(std::max<zip_int64_t>(zip_source_read(memory, zipped.data(), zipped.size()), 0));
  zip_source_close(memory);
  zip_source_free(memory);
  try {
    std::vector<std::string> notes;
    hdsim::sheet_as_csv(zipped, "", "workbook", notes);
  } catch (const hdsim::InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
