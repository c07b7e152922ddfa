#include "scenarios/generators/clusters.h"

#include <optional>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace hdsim {

Clusters::Clusters(Options& data, Index rows, const std::vector<std::string>* file_columns)
    : rows_(rows) {
  constexpr double kUsualShare = 0.5;
  if (const Value* given = data.find("clusters");
      given != nullptr && !given->is(Value::Kind::table))
    data.fail("clusters",
              file_columns != nullptr
                  ? "give a table, such as { column = \"clinic\", noise_share = 0.5 }"
                  : "give a table, such as { count = 20, x_share = 0.5, noise_share = 0.5 }");
  std::optional<Options> table = data.table("clusters");
  if (!table) return;
  const Range shares{0, 1, true, false};
  noise_share_ = table->number("noise_share", shares).value_or(kUsualShare);
  if (file_columns == nullptr) {
    table->required("count");
    count_ = *table->integer("count", 2, rows);
    x_share_ = table->number("x_share", shares).value_or(kUsualShare);
  } else {
    if (table->find("column") == nullptr)
      data.fail("clusters",
                "the rows of a file have their own clusters; name the column of their labels, as "
                "in { column = \"clinic\" }");
    file_column_ = table->columns("column", *file_columns);
    if (file_column_.size() != 1) table->fail("column", "give one column");
  }
  table->finish();
}

Vector Clusters::labels(Index rows, bool new_rows) const {
  Vector values(rows);
  for (Index i = 0; i < rows; ++i)
    values[i] = static_cast<double>(cluster_of(i) + 1 + (new_rows ? count_ : 0));
  return values;
}

void Clusters::mix(Matrix& x, const Matrix& shared) const {
  const double own = std::sqrt(1 - x_share_);
  const double common = std::sqrt(x_share_);
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < x.rows(); ++i)
      x(i, j) = own * x(i, j) + common * shared(cluster_of(i), j);
  }
}

std::string Clusters::key() const {
  if (drawn()) return fmt::format("; clusters {} {} {}", count_, x_share_, noise_share_);
  return file_column_.empty() ? ""
                              : fmt::format("; clusters in {} {}", file_column_[0], noise_share_);
}

}  // namespace hdsim
