#include "server/handlers/parsed_size.h"

#include "absl/container/flat_hash_map.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/wire_format_lite.h"

namespace hindsight::server {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using Wire = google::protobuf::internal::WireFormatLite;

// It goes by the descriptors, so that a field which is added later is counted too.
class ParsedSizeCounter {
 public:
  ParsedSizeCounter(std::string_view bytes, std::int64_t limit)
      : input_(reinterpret_cast<const std::uint8_t*>(bytes.data()), std::ssize(bytes)),
        limit_(limit) {
    input_.PushLimit(std::ssize(bytes));
  }

  std::int64_t total() const { return total_; }

  // `type` is null inside a group, which this API does not have.
  bool CountFields(const Descriptor* type) {
    while (total_ <= limit_ && input_.BytesUntilLimit() > 0) {
      const std::uint32_t tag = input_.ReadTag();
      const Wire::WireType wire = Wire::GetTagWireType(tag);
      if (wire == Wire::WIRETYPE_END_GROUP) return type == nullptr;
      const FieldDescriptor* field =
          type == nullptr ? nullptr : type->FindFieldByNumber(Wire::GetTagFieldNumber(tag));
      if (wire == Wire::WIRETYPE_LENGTH_DELIMITED) {
        if (!CountDelimited(field)) return false;
      } else if (wire == Wire::WIRETYPE_START_GROUP) {
        total_ += kEntryBytes;
        if (!CountNested(nullptr)) return false;
      } else {
        if (!Wire::SkipField(&input_, tag)) return false;
        const bool inline_value =
            field != nullptr && !field->is_repeated() &&
            wire == Wire::WireTypeForFieldType(static_cast<Wire::FieldType>(field->type()));
        if (!inline_value) total_ += kEntryBytes / 2;
      }
    }
    return true;
  }

 private:
  // A string, a list or an unknown field without its content, or a node of a map.
  static constexpr int kEntryBytes = 64;

  bool CountDelimited(const FieldDescriptor* field) {
    int length = 0;
    if (!input_.ReadVarintSizeAsInt(&length) || length > input_.BytesUntilLimit()) return false;
    if (field != nullptr && field->message_type() != nullptr) {
      total_ += MessageBytes(*field);
      const auto outer = input_.PushLimit(length);
      const bool well_formed = CountNested(field->message_type());
      input_.PopLimit(outer);
      return well_formed;
    }
    // One byte can hold an integer of eight, in a list that grows by doubling.
    const bool varints = field != nullptr && field->is_packable() &&
                         Wire::WireTypeForFieldType(static_cast<Wire::FieldType>(field->type())) ==
                             Wire::WIRETYPE_VARINT;
    total_ += kEntryBytes + std::int64_t{length} * (varints ? 16 : 1);
    return input_.Skip(length);
  }

  bool CountNested(const Descriptor* type) {
    const bool well_formed = input_.IncrementRecursionDepth() && CountFields(type);
    input_.DecrementRecursionDepth();
    return well_formed;
  }

  std::int64_t MessageBytes(const FieldDescriptor& field) {
    if (field.is_map()) return kEntryBytes;
    std::int64_t& bytes = message_bytes_[&field];
    if (bytes == 0) {
      const auto* empty =
          google::protobuf::MessageFactory::generated_factory()->GetPrototype(field.message_type());
      bytes = static_cast<std::int64_t>(empty->SpaceUsedLong() + 2 * sizeof(void*));
    }
    return bytes;
  }

  google::protobuf::io::CodedInputStream input_;
  const std::int64_t limit_;
  std::int64_t total_ = 0;
  absl::flat_hash_map<const FieldDescriptor*, std::int64_t> message_bytes_;
};

}  // namespace

std::optional<std::int64_t> ParsedSize(std::string_view bytes, const Descriptor& type,
                                       std::int64_t limit) {
  ParsedSizeCounter counter(bytes, limit);
  if (!counter.CountFields(&type)) return std::nullopt;
  return counter.total();
}

}  // namespace hindsight::server
