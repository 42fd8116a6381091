# The exporter on GKE. Change the three values marked "yours"; docs/prometheus.md has the steps.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: quota-monitor
  annotations:
    iam.gke.io/gcp-service-account: quota-exporter@my-project.iam.gserviceaccount.com # yours
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: quota-monitor
spec:
  # Each replica reads everything, so a second one doubles the API calls and their cost.
  replicas: 1
  # A pod is ready after its first refresh, which may take an hour in a large organization.
  progressDeadlineSeconds: 3900
  selector:
    matchLabels:
      app.kubernetes.io/name: quota-monitor
  template:
    metadata:
      labels:
        app.kubernetes.io/name: quota-monitor
    spec:
      serviceAccountName: quota-monitor
      # Workload Identity does not need this token, and the exporter never calls Kubernetes.
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: exporter
          image: example.com/quota-monitor:0.2.0 # yours
          args:
            - serve
            - --discovery-root=organizations/123456789012 # yours
            - --listen=:9592
          ports:
            - name: metrics
              containerPort: 9592
          readinessProbe:
            httpGet:
              path: /readyz
              port: metrics
            timeoutSeconds: 5
          livenessProbe:
            httpGet:
              path: /healthz
              port: metrics
            timeoutSeconds: 5
            failureThreshold: 6
          # No CPU limit: a refresh is a short burst, and throttling it would delay the probes.
          resources:
            requests:
              cpu: 100m
              memory: 512Mi
            limits:
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
---
apiVersion: v1
kind: Service
metadata:
  name: quota-monitor
  labels:
    app.kubernetes.io/name: quota-monitor
spec:
  selector:
    app.kubernetes.io/name: quota-monitor
  ports:
    - name: metrics
      port: 9592
      targetPort: metrics
