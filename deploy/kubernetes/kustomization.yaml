# See docs/scaling.md for the secrets that these need.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: hindsight
resources:
  - nats.yaml
  - settings.yaml
  - api.yaml
  - worker.yaml
  - autoscaling.yaml
configMapGenerator:
  - name: nats
    files: [nats.conf]
images:
  # Set newName to where you have pushed the image.
  - name: hindsight
    newName: hindsight
    newTag: 0.1.0
