#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scenarios/generators/built_in.h"
#include "scenarios/generators/file_cache.h"

namespace hdsim {
namespace {

class RealData final : public Generator {
 public:
  RealData(Options& data, FileCache& files) {
    DataFileOptions options;
    const std::optional<DataFamily> family = read_family(data);
    if (family) options.family = fitted_family(*family);
    has_response_ = family != DataFamily::graphical;
    if (!has_response_) options.response_use = DataFileOptions::Response::ignored;
    file_ = files.data_file(data, "file", std::move(options));
    offset_ = data.columns("offset", file_->data.names);
  }

  [[nodiscard]] DataShape shape() const override {
    const Dataset& data = file_->data;
    return {.n = data.x.rows(),
            .names = data.names,
            .family = data.family,
            .has_response = has_response_,
            .offset = offset_,
            .labels = file_->labels};
  }

  [[nodiscard]] std::string key() const override {
    const Dataset& data = file_->data;
    return fmt::format(
        "file {}; real {} {}{}{}", content_key(data.x), static_cast<int>(data.family),
        content_key(data.y) + (data.events.size() > 0 ? " " + content_key(data.events) : ""),
        offset_.empty() ? "" : "; offset ", fmt::join(offset_, " "));
  }

  [[nodiscard]] Sample generate(Seed /*seed*/) const override {
    return {.data = file_->data.view()};
  }

  [[nodiscard]] GeneratorDetails details() const override {
    return {.notes = file_->notes, .reads_data_file = true, .factors = file_->factors};
  }

 private:
  std::shared_ptr<const DataFile> file_;
  bool has_response_ = true;
  Indices offset_;
};

}  // namespace

GeneratorEntry real_data_generator() {
  return {"real-data", "A file's own predictors and response, which have no known truth",
          [](Options& data, const GeneratorContext& context) {
            return std::make_shared<RealData>(data, *context.files);
          }};
}

}  // namespace hdsim
