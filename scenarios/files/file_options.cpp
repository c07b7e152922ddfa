#include "scenarios/files/file_options.h"

#include "support/system/limits.h"

namespace hdsim {

std::string resolved_path(const std::filesystem::path& folder, const std::string& path) {
  return path.empty() || path == "-" ? path : (folder / path).string();
}

void read_file_options(Options& data, const std::filesystem::path& folder,
                       DataFileOptions& options) {
  if (data.find("response") != nullptr) options.response = data.texts("response");
  options.response_file = resolved_path(folder, data.text("response_file").value_or(""));
  if (const Value* positive = data.find("positive")) options.positive = positive->plain();
  options.event = data.text("event").value_or("");
  options.entry = data.text("entry").value_or("");
  options.row_names = data.text("row_names").value_or("");
  options.drop = data.texts("drop");
  options.categorical = data.texts("categorical");
  options.transpose = data.boolean("transpose").value_or(false);
  options.drop_missing = data.boolean("drop_missing").value_or(false);
  options.decimal = data.choice<DecimalMark>("decimal", {{"point", DecimalMark::point},
                                                         {"comma", DecimalMark::comma}})
                        .value_or(DecimalMark::detect);
  options.most_variable = data.integer("most_variable", 1, kMostColumns);
  options.scale = data.boolean("scale").value_or(options.scale);
  options.header =
      data.choice<bool>("header", {{"yes", true}, {"no", false}, {"true", true}, {"false", false}});
  // An empty list leaves only empty cells missing.
  if (data.find("missing") != nullptr) options.missing = {""};
  for (const Value& code : data.list("missing")) options.missing.push_back(code.plain());
  options.drop_missing_columns = data.boolean("drop_missing_columns").value_or(false);
  options.drop_unmatched = data.boolean("drop_unmatched").value_or(false);
  options.sheet = data.text("sheet").value_or("");
  options.covariate_file = resolved_path(folder, data.text("covariate_file").value_or(""));
  options.maf = data.number("maf", Range::closed(0, 0.5));
  options.max_missing = data.number("max_missing", Range::closed(0, 1));
  for (const Value& region : data.list("region")) options.region.push_back(region.plain());
}

}  // namespace hdsim
