"""A caller that has only generated stubs and a default channel: plain_stubs.py ADDRESS."""

import sys

import grpc

from hindsight.v1 import tracking_service_pb2 as api
from hindsight.v1.tracking_service_pb2_grpc import TrackingServiceStub

# 500 objects at rest, whose tracks do not fit in one message.
places = [{"values": [100 * x, 100 * y, 0]} for x in range(25) for y in range(20)]
request = api.SubmitWindowRequest(
    window={"scans": [{"time": time, "detections": places} for time in range(25)]},
    options={"model": {
        "motion": {"acceleration": 0.5, "speed": 1},
        "all_sensors": {"noise": 1, "miss_credibility": 0.1, "false_alarm_credibility": 0.01},
        "birth_credibility": 0.001,
        "death_credibility": 0.01,
    }},
)
stub = TrackingServiceStub(grpc.insecure_channel(sys.argv[1]))
window_id = stub.SubmitWindow(request).window_id

updates = list(stub.WatchTracks(api.WatchTracksRequest(window_id=window_id)))
watched = [update.result for update in updates[-updates[-1].page_count:]]

pages = [stub.FetchTracks(api.FetchTracksRequest(window_id=window_id))]
while token := pages[-1].next_page_token:
    pages.append(stub.FetchTracks(api.FetchTracksRequest(window_id=window_id, page_token=token)))

for results in (watched, [page.result for page in pages]):
    points = sum(len(track.points) for result in results for track in result.tracks)
    print(points, sum(result.ByteSize() for result in results) > 4 << 20)
