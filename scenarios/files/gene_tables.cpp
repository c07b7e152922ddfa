#include "scenarios/files/gene_tables.h"

#include <algorithm>
#include <array>

#include "scenarios/files/header_row.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

std::string_view first_word(std::string_view record) {
  if (record.starts_with('"')) record.remove_prefix(1);
  return record.substr(0, record.find_first_of("\t,; \"\r\n"));
}

// Whether the record's first cells are these, by some separator, which the hints then name.
bool opens_with(const Record& record, std::initializer_list<std::string_view> names,
                LayoutHints& hints) {
  const auto same = [](std::string_view a, std::string_view b) {
    return a.size() == b.size() && lower_case(a) == lower_case(b);
  };
  if (!same(first_word(record.text), *names.begin())) return false;
  for (const std::string_view separator : {"\t", ",", ";", " "}) {
    CellSplitter splitter(separator[0]);
    const auto& cells = splitter.split(record.text);
    if (cells.size() <= names.size() ||
        !std::equal(names.begin(), names.end(), cells.begin(), same))
      continue;
    hints = {.separators = separator, .header = true, .may_have_title = false};
    return true;
  }
  return false;
}

// The descriptions above the table are free text, whose quotes need not balance.
std::optional<FramedTable> frame_geo(std::string_view text, const std::string& source) {
  const std::string_view opening = first_word(text);
  if (!opening.starts_with("!Series_") && !opening.starts_with("!Sample_") &&
      !opening.starts_with("!series_") && opening != "^DATABASE" && opening != "^DATASET")
    return std::nullopt;
  const bool soft = opening.starts_with('^');
  const std::string marker = soft ? "!dataset_table_" : "!series_matrix_table_";
  const std::size_t begin = text.find(marker + "begin");
  const std::size_t end = text.find(marker + "end", std::min(begin, text.size()));
  require(end != std::string_view::npos,
          "{} is a GEO file without the line {}end, so it is cut short or holds no table of "
          "samples; download the series matrix again",
          source, marker);
  require(text.find(marker + "begin", end) == std::string_view::npos,
          "{} holds more than one GEO table; keep one in each file", source);
  const std::size_t from = std::min(text.find_first_of("\r\n", begin), end);
  const std::size_t to = std::max(text.find_last_of("\r\n", end), from);
  FramedTable table{.records = split_records(text.substr(from, to - from), source,
                                             1 + std::count(text.data(), text.data() + from, '\n')),
                    .hints = {.header = true, .may_have_title = false},
                    .format = soft ? "a GEO data set" : "a GEO series matrix",
                    .label_columns = soft ? 2 : 1};
  require(table.records.size() > 1,
          "{} is a GEO file whose table is empty, as is usual for sequencing; the counts are among "
          "the series' supplementary files",
          source);
  opens_with(table.records[0], {"ID_REF"}, table.hints);
  return table;
}

// Version 1.3 also states how many columns describe a gene, and how many rows a sample.
void frame_gct(FramedTable& table, const std::string& source) {
  std::vector<Record>& records = table.records;
  const std::size_t count = first_word(records[0].text) == "#1.3" ? 4 : 2;
  Indices sizes;
  for (const std::string& word :
       split(replace_all(replace_all(records[1].text, "\t", " "), ",", " "), ' ')) {
    if (!is_digits(word) || word.size() > 9) return;
    sizes.push_back(std::stoll(word));
  }
  if (sizes.size() != count) return;
  records.erase(records.begin(), records.begin() + 2);
  if (count == 4) {
    require(sizes[3] < std::ssize(records), "{} is a GCT file that is cut short", source);
    records.erase(records.begin() + 1, records.begin() + 1 + sizes[3]);
  }
  table.hints = {.separators = contains(records[0].text, '\t') ? "\t" : ",",
                 .header = true,
                 .may_have_title = false};
  table.format = "a GCT file";
  table.label_columns = count == 4 ? 1 + sizes[2] : 2;
  table.stated_size = {sizes[0], sizes[1]};
}

// htseq-count itself writes no header, so a first line of a gene and its counts is data.
void frame_htseq(FramedTable& table, const Record& first) {
  table.format = "a table of HTSeq or STAR counts";
  table.label_columns = 1;
  const std::string gene = lower_case(first_word(first.text));
  if (!gene.empty() && !gene.starts_with("gene") && !is_identifier_name(gene) &&
      first.text.find_first_not_of("0123456789\t,; \"", gene.size() + 1) == std::string_view::npos)
    table.hints.header = false;
}

}  // namespace

FramedTable frame_table(std::string_view text, const std::string& source) {
  if (std::optional<FramedTable> geo = frame_geo(text, source)) return std::move(*geo);
  FramedTable table{.records = split_records(text, source)};
  if (table.records.size() > 2 && (first_word(text) == "#1.2" || first_word(text) == "#1.3")) {
    frame_gct(table, source);
    return table;
  }
  const auto header = std::find_if(table.records.begin(), table.records.end(),
                                   [](const Record& line) { return !line.text.starts_with('#'); });
  if (header == table.records.end()) return table;
  constexpr Index kMostTitleLines = 5;
  const auto last = header + std::min(kMostTitleLines, table.records.end() - header);
  const auto counts = std::find_if(header, last, [&](const Record& line) {
    return opens_with(line, {"Geneid", "Chr", "Start", "End", "Strand", "Length"}, table.hints);
  });
  if (counts != last) {
    table.records.erase(table.records.begin(), counts);
    table.format = "a featureCounts table";
    table.label_columns = 6;
  } else if (opens_with(*header, {"CHR", "SNP", "(C)M", "POS", "COUNTED", "ALT"}, table.hints)) {
    table.format = "a PLINK .traw file";
    table.label_columns = 6;
    table.name_column = 1;
  } else if (std::any_of(header + 1, table.records.end(), [](const Record& line) {
               return line.text.substr(0, 3).find('_') != std::string_view::npos &&
                      is_summary_count(first_word(line.text));
             })) {
    frame_htseq(table, *header);
  } else if (header->text.find("GSM") != std::string_view::npos &&
             opens_with(*header, {"ID_REF"}, table.hints)) {
    table.format = "a GEO table";
    table.label_columns = 1;
  }
  return table;
}

bool is_summary_count(std::string_view name) {
  constexpr std::array<std::string_view, 9> kNames = {"__no_feature",
                                                      "__ambiguous",
                                                      "__too_low_aQual",
                                                      "__not_aligned",
                                                      "__alignment_not_unique",
                                                      "N_unmapped",
                                                      "N_multimapping",
                                                      "N_noFeature",
                                                      "N_ambiguous"};
  // R puts an X before a column's name that starts with an underscore.
  return contains(kNames, name.starts_with("X__") ? name.substr(1) : name);
}

}  // namespace hdsim
