#include "scenarios/files/fileset.h"

#include <algorithm>

#include "scenarios/files/cell_codes.h"
#include "scenarios/files/columns.h"
#include "scenarios/files/data_file.h"
#include "scenarios/files/method_columns.h"
#include "scenarios/files/packed_genotypes.h"
#include "scenarios/files/plink_lists.h"
#include "scenarios/files/survival_columns.h"
#include "scenarios/files/text_file.h"
#include "scenarios/files/workbook.h"
#include "support/base/execution.h"
#include "support/base/note.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

void copy_column(const RawTable& from, Index column, RawTable& to) {
  const Index place = to.values.cols();
  to.names.push_back(from.names[column]);
  to.values.conservativeResize(Eigen::NoChange, place + 1);
  to.values.col(place) = from.values.col(column);
  if (from.texts.contains(column)) to.texts[place] = from.texts.at(column);
}

// In PLINK's own files the response is by default the first phenotype, and 0 may mean missing.
void copy_response(RawTable& source, bool is_fam, DataFileOptions& options, RawTable& table) {
  const bool plink = is_fam || is_plink_table(source);
  if (plink && options.response == DataFileOptions().response &&
      !find_column(source, options.response))
    options.response = {source.names[std::min<std::size_t>(2, source.names.size() - 1)]};
  const Index column = require_column(source, options.response, "‹response›");
  if (plink && options.family.value_or(Family::binomial) == Family::binomial)
    apply_plink_codes(source, column);
  require(source.texts.contains(column) || !source.values.col(column).array().isNaN().all(),
          "{} has no value of '{}' for any sample{}", source.source, source.names[column],
          is_fam ? "; give a file of phenotypes with ‹response_file›" : "");
  copy_column(source, column, table);
  if (const std::optional<Index> event = find_column(source, event_names(options)))
    copy_column(source, *event, table);
  table.source = source.source;
}

// The response, and the columns that methods name, each from the first table that has it.
RawTable needed_columns(const Samples& samples, DataFileOptions& options,
                        std::vector<std::string>& notes) {
  std::vector<RawTable> sources;
  for (const auto& [path, stem] :
       {std::pair{options.response_file, "PHENO"}, {options.covariate_file, "COV"}}) {
    if (!path.empty())
      sources.push_back(table_for_samples(
          samples, read_table_text(path, sources.empty() ? options.sheet : "", notes), path, stem,
          options, notes));
  }
  sources.push_back(samples.table);
  RawTable table{.source = samples.table.source,
                 .row_names = samples.table.row_names,
                 .values = Matrix(std::ssize(samples.keys), 0),
                 .corner = "IID"};
  if (options.response_use == DataFileOptions::Response::required)
    copy_response(options.response_file.empty() ? sources.back() : sources[0],
                  options.response_file.empty(), options, table);
  for (const RawTable& source : sources) {
    const MethodColumns used = find_method_columns(options.methods, source.names);
    for (Index j = 0; j < std::ssize(source.names); ++j) {
      if (!used.named[j] || contains(table.names, source.names[j])) continue;
      copy_column(source, j, table);
      // A covariate of words alone, such as a sex, can only be meant as categories.
      if (!used.of_rows[j] && source.texts.contains(j) &&
          source.values.col(j).array().isNaN().all())
        options.categorical.push_back(source.names[j]);
    }
  }
  return table;
}

/// The SNPs that pass the filters, among the samples that are fitted.
class KeptSnps {
 public:
  KeptSnps(const Bed& bed, const Variants& variants, const Indices& samples,
           const DataFileOptions& options) {
    const std::vector<bool> inside = in_regions(variants.loci, options.region);
    const std::vector<bool> named = find_method_columns(options.methods, variants.names).named;
    for (Index j = 0; j < std::ssize(inside); ++j) {
      if (!inside[j] && !named[j]) continue;
      check_cancelled();
      const CallCounts calls(bed, j, samples);
      const bool gappy = static_cast<double>(calls.missing) / static_cast<double>(samples.size()) >
                         options.max_missing.value_or(1);
      const bool rare = std::min(calls.mean, 2 - calls.mean) / 2 < options.maf.value_or(0);
      if (!named[j] && (gappy || rare)) {
        ++(gappy ? gappy_ : rare_);
        continue;
      }
      snps.push_back(j);
      means.push_back(calls.mean);
      missing_ += calls.missing;
      with_gaps_ += calls.missing > 0 ? 1 : 0;
    }
    outside_ = std::ssize(inside) - std::ssize(snps) - gappy_ - rare_;
  }

  void tell(std::vector<std::string>& notes) const {
    for (const auto& [count, why] : {std::pair{outside_, "outside the chosen regions"},
                                     {gappy_, "with too many missing calls"},
                                     {rare_, "with too rare an allele"}}) {
      if (count > 0) notes.push_back(Note::omission(fmt::format("{} SNPs {}", count, why)).line());
    }
    if (missing_ > 0)
      notes.push_back(fmt::format("{} missing calls, in {} SNPs, are replaced by their SNP's mean",
                                  missing_, with_gaps_));
  }

  Indices snps;
  std::vector<double> means;

 private:
  Index outside_ = 0;
  Index gappy_ = 0;
  Index rare_ = 0;
  Index missing_ = 0;
  Index with_gaps_ = 0;
};

// The file holds the samples' own columns, which go behind the SNPs.
void put_snps_first(const Bed& bed, const Variants& variants, const Indices& samples,
                    const DataFileOptions& options, DataFile& file) {
  const KeptSnps kept(bed, variants, samples, options);
  require(!kept.snps.empty(), "no SNP is left by ‹region›, ‹maf› and ‹max_missing›");
  kept.tell(file.notes);
  Dataset& data = file.data;
  std::vector<std::string> names;
  file.loci.chromosomes = variants.loci.chromosomes;
  for (const Index j : kept.snps) {
    names.push_back(variants.names[j]);
    file.loci.chromosome.push_back(variants.loci.chromosome[j]);
    file.loci.position.push_back(variants.loci.position[j]);
  }
  data.columns = packed_genotypes(bed, samples, kept.snps, kept.means);
  for (Index k = 0; k < data.x.cols(); ++k)
    data.columns = with_replaced(data.columns, {{data.columns->count(), data.x.col(k)}});
  data.x = {};
  names.insert(names.end(), data.names.begin(), data.names.end());
  make_names_unique(names, file.notes);
  data.names = std::move(names);
}

}  // namespace

bool is_fileset(const std::string& path) { return lower_case(path).ends_with(".bed"); }

DataFile read_fileset(const std::string& path, DataFileOptions options) {
  require(!options.transpose && !options.scale && !options.most_variable && options.drop.empty(),
          "{} is a PLINK fileset, which takes no ‹transpose›, ‹scale›, ‹most_variable› or ‹drop›; "
          "choose its SNPs with ‹region›, ‹maf› and ‹max_missing›",
          path);
  settle_survival_options(options);
  const std::string stem = path.substr(0, path.size() - 3);
  std::vector<std::string> notes;
  const Samples samples = parse_fam(read_text_file(stem + "fam", notes), stem + "fam");
  const Variants variants = parse_bim(read_text_file(stem + "bim", notes), stem + "bim");
  const Bed bed = Bed::open(path, std::ssize(samples.keys), std::ssize(variants.names));
  RawTable table = needed_columns(samples, options, notes);
  DataFileOptions own = options;
  own.response_file.clear();
  own.row_names.clear();
  own.drop_missing = true;
  DataFile file = interpret_table(std::move(table), own, std::move(notes),
                                  {path, [&](const Indices& rows, DataFile& read) {
                                     put_snps_first(bed, variants, rows, options, read);
                                   }});
  if (options.response_use == DataFileOptions::Response::required) {
    file.notes.push_back(
        Note::warning(
            "relatives and differences in ancestry can cause false discoveries among SNPs. Keep "
            "one of each set of close relatives, or name their families as cluster; and name the "
            "leading principal components (plink --pca) as forced, from a ‹covariate_file›")
            .line());
  }
  return file;
}

}  // namespace hdsim
