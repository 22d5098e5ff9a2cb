/**
 * Shell for an isolated test: these packages, in versions 1 and 2, in the folder `repo`. An empty database and no
 * other source keep apt quick and offline.
 */
export function aptRepository(...names) {
  return String.raw`: > /var/lib/dpkg/status; rm -rf /etc/apt/sources.list.d/* /etc/apt/apt.conf.d/*
  mkdir -p tree/DEBIAN repo
  for name in ${names.join(" ")}; do for version in 1 2; do
    file=$name"_$version"_all.deb
    printf 'Package: %s\nVersion: %s\nArchitecture: all\nMaintainer: Troth\nDescription: sample\n' \
      $name $version > tree/DEBIAN/control
    dpkg-deb -Znone -b tree repo/$file
    { cat tree/DEBIAN/control; printf 'Filename: ./%s\nSize: %s\nSHA256: %s\n\n' \
      $file $(stat -c %s repo/$file) $(sha256sum < repo/$file | cut -c-64); } >> repo/Packages
  done; done
  printf 'Suite: sample\nSHA256:\n %s %s Packages\n' $(sha256sum < repo/Packages | cut -c-64) \
    $(stat -c %s repo/Packages) > repo/Release
  echo "deb [trusted=yes] file:$PWD/repo ./" > /etc/apt/sources.list; apt-get update`;
}
