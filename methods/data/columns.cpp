#include "methods/data/columns.h"

#include <algorithm>
#include <utility>

namespace hdsim {
namespace {

void gather(const double* values, const Indices& rows, double* out) {
  for (const Index row : rows) *out++ = values[row];
}

class DenseColumns final : public Columns {
 public:
  DenseColumns(const double* values, Index rows, Index count)
      : Columns(rows, count), values_(values) {}

  void read(Index j, double* out) const override { std::copy_n(values_ + j * rows(), rows(), out); }
  void read(Index j, const Indices& some, double* out) const override {
    gather(values_ + j * rows(), some, out);
  }
  [[nodiscard]] const double* stored(Index j) const override { return values_ + j * rows(); }

 private:
  const double* values_;
};

class ChosenColumns final : public Columns {
 public:
  ChosenColumns(SharedColumns source, Indices chosen)
      : Columns(source->rows(), std::ssize(chosen)),
        source_(std::move(source)),
        chosen_(std::move(chosen)) {}

  void read(Index j, double* out) const override { source_->read(chosen_[j], out); }
  void read(Index j, const Indices& some, double* out) const override {
    source_->read(chosen_[j], some, out);
  }

 private:
  SharedColumns source_;
  Indices chosen_;
};

class ReplacedColumns final : public Columns {
 public:
  ReplacedColumns(SharedColumns source, std::map<Index, Vector> replaced)
      : Columns(source->rows(), std::max(source->count(), replaced.rbegin()->first + 1)),
        source_(std::move(source)),
        replaced_(std::move(replaced)) {}

  void read(Index j, double* out) const override {
    const auto found = replaced_.find(j);
    if (found == replaced_.end()) {
      source_->read(j, out);
    } else if (found->second.size() == 0) {
      std::fill_n(out, rows(), 0);
    } else {
      std::copy_n(found->second.data(), rows(), out);
    }
  }

  void read(Index j, const Indices& some, double* out) const override {
    const auto found = replaced_.find(j);
    if (found == replaced_.end()) {
      source_->read(j, some, out);
    } else if (found->second.size() == 0) {
      std::fill_n(out, some.size(), 0);
    } else {
      gather(found->second.data(), some, out);
    }
  }
  [[nodiscard]] const double* stored(Index j) const override {
    const auto found = replaced_.find(j);
    return found == replaced_.end() ? source_->stored(j) : found->second.data();
  }

 private:
  SharedColumns source_;
  std::map<Index, Vector> replaced_;
};

}  // namespace

Vector Columns::column(Index j) const {
  Vector values(rows_);
  read(j, values.data());
  return values;
}

Matrix Columns::matrix() const {
  Matrix x(rows_, count_);
  for (Index j = 0; j < count_; ++j) read(j, x.col(j).data());
  return x;
}

SharedColumns view_of(const double* values, Index rows, Index count) {
  return std::make_shared<DenseColumns>(values, rows, count);
}

SharedColumns view_of(const Matrix& x) { return view_of(x.data(), x.rows(), x.cols()); }

SharedColumns chosen_columns(SharedColumns source, Indices chosen) {
  return std::make_shared<ChosenColumns>(std::move(source), std::move(chosen));
}

SharedColumns with_replaced(SharedColumns source, std::map<Index, Vector> replaced) {
  if (replaced.empty()) return source;
  return std::make_shared<ReplacedColumns>(std::move(source), std::move(replaced));
}

}  // namespace hdsim
