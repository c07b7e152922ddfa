#include "scenarios/files/workbook.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <map>
#include <memory>

#include <pugixml.hpp>
#include <zip.h>

#include "scenarios/files/byte_stream.h"
#include "scenarios/files/csv.h"
#include "scenarios/files/text_file.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// These are a sheet's own limits.
constexpr Index kMostSheetRows = 1'048'576;
constexpr Index kMostSheetColumns = 16'384;

// Some programs give every name a prefix, as in x:row.
bool is_called(const char* name, std::string_view wanted) {
  const std::string_view whole = name;
  return whole.substr(whole.rfind(':') + 1) == wanted;
}

std::vector<pugi::xml_node> children_called(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    if (is_called(child.name(), name)) found.push_back(child);
  }
  return found;
}

pugi::xml_node child_called(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return is_called(child.name(), name); });
}

// Text in several fonts comes as several runs.
std::string text_of_runs(pugi::xml_node item) {
  std::string text = child_called(item, "t").child_value();
  for (const pugi::xml_node run : children_called(item, "r"))
    text += child_called(run, "t").child_value();
  return text;
}

bool shows_a_date(int format, std::string_view code) {
  if (code.empty()) return (format >= 14 && format <= 17) || format == 22;
  // Letters in quotes or brackets, or after a backslash, stand for themselves.
  for (std::size_t k = 0; k < code.size(); ++k) {
    if (code[k] == '"' || code[k] == '[') {
      k = std::min(code.find(code[k] == '"' ? '"' : ']', k + 1), code.size());
    } else if (code[k] == '\\') {
      ++k;
    } else if (contains(std::string_view("dDyY"), code[k])) {
      return true;
    }
  }
  return false;
}

class Workbook {
 public:
  Workbook(std::string_view bytes, std::string source)
      : source_(std::move(source)), archive_(nullptr, zip_discard) {
    zip_source_t* buffer = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    archive_.reset(buffer != nullptr ? zip_open_from_source(buffer, ZIP_RDONLY, nullptr) : nullptr);
    if (!archive_) zip_source_free(buffer);
    require(archive_ && read_part("xl/workbook.xml", book_),
            "{} is not an .xlsx workbook, or is damaged or has a password; open it and save the "
            "sheet as CSV",
            source_);
    pugi::xml_document part;
    read_part("xl/sharedStrings.xml", part);
    for (const pugi::xml_node item : children_called(part.document_element(), "si"))
      strings_.push_back(text_of_runs(item));
    read_part("xl/styles.xml", part);
    std::map<int, std::string> codes;
    for (const pugi::xml_node format : child_called(part.document_element(), "numFmts").children())
      codes[format.attribute("numFmtId").as_int()] = format.attribute("formatCode").value();
    for (const pugi::xml_node style : child_called(part.document_element(), "cellXfs").children()) {
      const int format = style.attribute("numFmtId").as_int();
      date_styles_.push_back(shows_a_date(format, codes[format]));
    }
  }

  std::string csv(const std::string& wanted, std::vector<std::string>& notes) const {
    pugi::xml_document sheet;
    require(read_part(part_of_sheet(wanted, notes), sheet),
            "{} is damaged: a sheet is missing from it", source_);
    std::vector<std::vector<std::string>> rows;
    std::size_t width = 0;
    double cells = 0;
    for (const pugi::xml_node row :
         children_called(child_called(sheet.document_element(), "sheetData"), "row")) {
      const Index number = row.attribute("r").as_llong(std::ssize(rows) + 1);
      require(number > std::ssize(rows) && number <= kMostSheetRows,
              "{} is damaged: its rows are out of order", source_);
      rows.resize(number);
      rows.back() = cells_of(row);
      width = std::max(width, rows.back().size());
      cells += static_cast<double>(rows.back().size());
      require(cells <= static_cast<double>(most_bytes_) / sizeof(std::string),
              "{} has too many cells for this machine's memory", source_);
    }
    std::string text;
    for (const std::vector<std::string>& row : rows) {
      for (std::size_t k = 0; k < width && !row.empty(); ++k)
        text.append(k > 0 ? "," : "").append(k < row.size() ? row[k] : "");
      text += '\n';
      require(text.size() <= most_bytes_, "{} has too many cells for this machine's memory",
              source_);
    }
    return text;
  }

 private:
  // Returns false if there is no such part. The size that an archive states is not trusted.
  bool read_part(const std::string& name, pugi::xml_document& part) const {
    part.reset();
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen(archive_.get(), name.c_str(), ZIP_FL_NOCASE), zip_fclose);
    if (!file) return false;
    std::string xml;
    std::array<char, 65536> buffer{};
    for (zip_int64_t count = 1; count > 0;) {
      count = zip_fread(file.get(), buffer.data(), buffer.size());
      require(count >= 0, "{} is damaged: {}", source_, zip_file_strerror(file.get()));
      xml.append(buffer.data(), count);
      require(xml.size() <= most_bytes_, "{} unpacks to more than {} MB, which is the limit here",
              source_, most_bytes_ >> 20U);
    }
    const pugi::xml_parse_result parsed = part.load_buffer(
        xml.data(), xml.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
    require(static_cast<bool>(parsed), "{} is damaged: {}", source_, parsed.description());
    return true;
  }

  std::string part_of_sheet(const std::string& wanted, std::vector<std::string>& notes) const {
    std::vector<std::string> names;
    pugi::xml_node chosen;
    for (const pugi::xml_node sheet :
         children_called(child_called(book_.document_element(), "sheets"), "sheet")) {
      const bool hidden = lower_case(sheet.attribute("state").value()).ends_with("hidden");
      const std::string name = sheet.attribute("name").value();
      if (!chosen && (wanted.empty() ? !hidden : lower_case(name) == lower_case(wanted)))
        chosen = sheet;
      if (!hidden) names.push_back("'" + name + "'");
    }
    require(!chosen.empty(), "{} has no sheet '{}' (‹sheet›); its sheets are {}", source_, wanted,
            shortened(listed(names), 300));
    if (wanted.empty() && names.size() > 1)
      notes.push_back(fmt::format("{} has {} sheets, and {} is read; ‹sheet› chooses another",
                                  source_, names.size(), names[0]));
    const std::string_view id = chosen
                                    .find_attribute([](pugi::xml_attribute attribute) {
                                      return is_called(attribute.name(), "id");
                                    })
                                    .value();
    pugi::xml_document links;
    read_part("xl/_rels/workbook.xml.rels", links);
    const std::string target =
        links.document_element()
            .find_child([&](pugi::xml_node link) { return link.attribute("Id").value() == id; })
            .attribute("Target")
            .value();
    return target.starts_with('/') ? target.substr(1) : "xl/" + target;
  }

  // Empty cells at the end are left out, and so a blank row has none.
  [[nodiscard]] std::vector<std::string> cells_of(pugi::xml_node row) const {
    std::vector<std::string> cells;
    Index column = 0;
    for (const pugi::xml_node cell : children_called(row, "c")) {
      Index stated = 0;
      for (const char letter : std::string_view(cell.attribute("r").value()).substr(0, 4)) {
        if (letter >= 'A' && letter <= 'Z') stated = 26 * stated + (letter - 'A' + 1);
      }
      require((stated == 0 || stated > column) && std::max(stated, column + 1) <= kMostSheetColumns,
              "{} is damaged: its cells are out of order", source_);
      column = std::max(stated, column + 1);
      const std::string text = text_of_cell(cell);
      if (text.empty()) continue;
      cells.resize(column);
      cells.back() = csv_quoted(replace_all(replace_all(text, "\r", " "), "\n", " "));
    }
    return cells;
  }

  [[nodiscard]] std::string text_of_cell(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").value();
    if (type == "inlineStr") return text_of_runs(child_called(cell, "is"));
    std::string value = child_called(cell, "v").child_value();
    require(
        !value.empty() || type == "str" || !child_called(cell, "f"),
        "{}, cell {}: its formula has no value yet; open the workbook in a spreadsheet and save it",
        source_, cell.attribute("r").value());
    const double number = parse_number(value).value_or(kMissing);
    if (type == "s") {
      require(number >= 0 && number < static_cast<double>(strings_.size()),
              "{} is damaged: the text of cell {} is missing", source_,
              cell.attribute("r").value());
      return strings_[static_cast<std::size_t>(number)];
    }
    if (type == "b") return number == 1 ? "TRUE" : "FALSE";
    // A date is kept as a count of days, which must not pass for a measurement.
    constexpr double kLastDay = 2'958'465;
    const std::size_t style = cell.attribute("s").as_uint();
    const bool is_date = (type.empty() || type == "n") && style < date_styles_.size() &&
                         date_styles_[style] && number >= 0 && number <= kLastDay;
    return is_date ? date_words(number) : value;
  }

  [[nodiscard]] std::string date_words(double count) const {
    using std::chrono::year;
    const bool from_1904 =
        child_called(book_.document_element(), "workbookPr").attribute("date1904").as_bool();
    const std::chrono::sys_days start = from_1904 ? year(1904) / 1 / 1 : year(1899) / 12 / 30;
    const std::chrono::year_month_day date = start + std::chrono::days(static_cast<int>(count));
    return fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  }

  std::string source_;
  // A parsed part takes about ten times the memory of its text.
  std::size_t most_bytes_ = static_cast<std::size_t>(memory_bytes() / 30);
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_;
  pugi::xml_document book_;
  std::vector<std::string> strings_;
  std::vector<bool> date_styles_;
};

}  // namespace

bool is_workbook(const std::string& path) { return lower_case(path).ends_with(".xlsx"); }

std::string sheet_as_csv(std::string_view workbook, const std::string& sheet,
                         const std::string& source, std::vector<std::string>& notes) {
  return decode_text(Workbook(workbook, source).csv(sheet, notes), source, notes);
}

std::string read_table_text(const std::string& path, const std::string& sheet,
                            std::vector<std::string>& notes) {
  if (!is_workbook(path)) return read_text_file(path, notes);
  std::string bytes;
  read_pieces(path, [&](std::string_view piece) {
    require_memory(3 * static_cast<double>(bytes.size()), "reading " + path);
    bytes.append(piece);
  });
  // Laboratories' programs often write text under this name.
  if (!bytes.starts_with("PK")) return decode_text(std::move(bytes), path, notes);
  return sheet_as_csv(bytes, sheet, path, notes);
}

}  // namespace hdsim
