"""Options on their way in, and a result that is made up here on its way out."""

import pandas as pd
from google.protobuf.json_format import MessageToDict, ParseDict

import hindsight
from hindsight._options import split_options
from hindsight._pages import add_page
from hindsight._status import read_status
from hindsight.v1 import result_pb2, tracking_service_pb2


def test_keywords_become_fields() -> None:
    estimate = {"offset": {"time": 2}, "offset_uncertainty": {"time": 1}}
    message, reading = split_options({
        "model": {"sensors": {"radar": estimate}}, "range_offset": {"radar": 30}, "strict": True,
        "position_offset": {"ais": (1, -2)}, "reference_sensor": "lidar", "min_score": 0,
        "min_link_confidence": 0.9, "warm_start": {"motion": {"speed": 3}}})
    assert reading == {"strict": True}
    assert MessageToDict(message, preserving_proto_field_name=True) == {
        "model": {"reference_sensor": "lidar", "sensors": {
            "radar": {"offset": {"range": 30, "time": 2}}, "ais": {"offset": {"x": 1, "y": -2}}}},
        "min_score": 0, "min_link_confidence": 0.9, "warm_start": {"motion": {"speed": 3}}}


def test_labels_doubts_and_further_detections_reach_the_tables() -> None:
    heading = {"id": 1, "identity_confidence": 0.6, "class_label": "<b>", "identity": "007",
               "extent": 1.5}
    doubts = [{"time": 1.5, "position": [4, 4], "other_track": 2, "probability": 0.3},
              {"time": 2, "position": [5, 5], "probability": 0.1}]
    points = [{"time": t, "position": [t, t], "detection": t} for t in range(4)]
    points[1]["other_detections"] = [4, 5]
    whole = result_pb2.Result()
    for tracks in ([{**heading, "identity_doubts": doubts, "points": points[:2]}],
                   [{**heading, "points": points[2:3]}, {"id": 2, "points": points[3:]}]):
        add_page(whole, ParseDict({"tracks": tracks}, result_pb2.Result()))
    result = hindsight.Result(read_status(tracking_service_pb2.WindowStatus()), whole, None)

    assert result.tracks.loc[:, "identity_confidence":].to_csv(index=False).splitlines() == [
        "identity_confidence,class,identity,extent,other_detections,doubt_probability,doubt_track",
        "0.6,<b>,007,1.5,(),,", '0.6,<b>,007,1.5,"(4, 5)",,', "0.6,<b>,007,1.5,(),0.3,2",
        ",,,,(),,"]
    assert result.identity_doubts.to_csv(index=False).splitlines() == [
        "track,other_track,time,x,y,probability", "1,2,1.5,4.0,4.0,0.3", "1,,2.0,5.0,5.0,0.1"]
    ids = hindsight.track_ids(pd.DataFrame(index=range(7)), result.tracks)
    assert ids.tolist() == [1, 1, 1, 2, 1, 1, pd.NA]
    assert "<b>" not in result.tracks._repr_html_()
