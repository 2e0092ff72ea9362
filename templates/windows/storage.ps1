# Carries out one request of src/device/windows/powershell.ts. Written for Windows PowerShell 5.1.
param([Parameter(Mandatory = $true)][string] $Encoded)

# Global, or the Storage module's functions would not see them.
$global:ErrorActionPreference = 'Stop'
$global:ProgressPreference = 'SilentlyContinue'
# Started from PowerShell 7, this process inherits a path to modules that it cannot load.
$env:PSModulePath = "$PSHOME\Modules"
# Otherwise ConvertTo-Json writes some arrays as objects.
Remove-TypeData -TypeName System.Array -ErrorAction SilentlyContinue

# The values as CIM has them. The Storage module's own properties turn the numbers into words.
function Get-Fields($Instance, [string[]] $Names) {
    $fields = @{}
    foreach ($name in $Names) { $fields[$name] = $Instance.CimInstanceProperties[$name].Value }
    $fields
}

function Get-Inventory {
    $disks = @(foreach ($disk in Get-Disk) {
        $fields = Get-Fields $disk @(
            'Number', 'UniqueId', 'UniqueIdFormat', 'SerialNumber', 'FriendlyName', 'FirmwareVersion',
            'Size', 'LogicalSectorSize', 'PhysicalSectorSize', 'BusType', 'PartitionStyle',
            'IsSystem', 'IsBoot', 'BootFromDisk', 'IsOffline', 'IsReadOnly', 'IsClustered')
        if ($fields.BusType -eq 15 -and $null -ne $fields.Number) {
            $device = '\\.\PHYSICALDRIVE' + $fields.Number
            $fields.ImagePath = (Get-DiskImage -DevicePath $device -ErrorAction SilentlyContinue).ImagePath
        }
        $fields
    })
    $partitions = @(foreach ($partition in Get-Partition) {
        Get-Fields $partition @('DiskNumber', 'PartitionNumber', 'Size', 'GptType', 'MbrType', 'AccessPaths')
    })
    $volumes = @(foreach ($volume in Get-Volume) {
        Get-Fields $volume @('Path', 'FileSystem', 'FileSystemLabel')
    })
    $pageFiles = @(foreach ($file in Get-CimInstance -ClassName Win32_PageFileUsage) { $file.Name })
    @{ disks = $disks; partitions = $partitions; volumes = $volumes; pageFiles = $pageFiles }
}

# Disk numbers are reused. The caller has run every guard, and this closes the seconds since then.
function Get-PinnedDisk($Pin) {
    $disk = Get-Disk -Number $Pin.Number
    $same = ([string] $disk.UniqueId -ceq $Pin.UniqueId) -and
        ([string] $disk.SerialNumber -ceq $Pin.SerialNumber) -and ($disk.Size -eq $Pin.Size)
    if (-not $same) { throw "disk $($Pin.Number) is no longer the same drive." }
    foreach ($flag in @('IsSystem', 'IsBoot', 'BootFromDisk', 'IsOffline', 'IsReadOnly', 'IsClustered')) {
        if ($disk.$flag) { throw "disk $($Pin.Number) now has $flag set." }
    }
    $disk
}

function Get-PinnedPartition($Request) {
    $disk = Get-PinnedDisk $Request.disk
    $found = @(Get-Partition -Disk $disk | Where-Object { $_.PartitionNumber -eq $Request.partition })
    if ($found.Count -ne 1) { throw "disk $($disk.Number) has no partition $($Request.partition)." }
    $found[0]
}

# A new partition appears, and then becomes writable, a moment after New-Partition has returned.
function Wait-WritablePartition($Request) {
    foreach ($try in 1..150) {
        $disk = Get-PinnedDisk $Request.disk
        $found = @(Get-Partition -Disk $disk -ErrorAction SilentlyContinue |
            Where-Object { $_.PartitionNumber -eq $Request.partition -and -not $_.IsReadOnly -and -not $_.IsOffline })
        if ($found.Count -eq 1) { return $found[0] }
        Start-Sleep -Milliseconds 200
    }
    throw "partition $($Request.partition) of disk $($disk.Number) did not become writable."
}

function Test-Initialized($Disk) {
    $Disk.CimInstanceProperties['PartitionStyle'].Value -ne 0
}

function Invoke-Request($Request) {
    switch ($Request.action) {
        'list' { Get-Inventory }
        'clean' {
            $disk = Get-PinnedDisk $Request.disk
            if (Test-Initialized $disk) { $null = Clear-Disk -InputObject $disk -RemoveData -RemoveOEM -Confirm:$false }
        }
        'partition' {
            $disk = Get-PinnedDisk $Request.disk
            # Removable media keep an empty MBR through Clear-Disk.
            if (-not (Test-Initialized $disk)) {
                $null = Initialize-Disk -InputObject $disk -PartitionStyle GPT -Confirm:$false
                $disk = Get-PinnedDisk $Request.disk
            }
            (New-Partition -InputObject $disk -Size $Request.sizeBytes -Alignment 1048576).PartitionNumber
        }
        'format' {
            $partition = Wait-WritablePartition $Request
            $label = @{}
            if ($Request.label) { $label.NewFileSystemLabel = $Request.label }
            $null = Format-Volume -Partition $partition -FileSystem NTFS -Force -Confirm:$false @label
        }
        'mount' {
            $partition = Get-PinnedPartition $Request
            $null = Add-PartitionAccessPath -InputObject $partition -AssignDriveLetter
        }
        'unmount' {
            $partition = Get-PinnedPartition $Request
            $null = Remove-PartitionAccessPath -InputObject $partition -AccessPath $Request.path -Confirm:$false
        }
        'attach' {
            $access = if ($Request.readOnly) { 'ReadOnly' } else { 'ReadWrite' }
            $null = Mount-DiskImage -ImagePath $Request.path -StorageType VHD -Access $access -NoDriveLetter
            (Get-DiskImage -ImagePath $Request.path -StorageType VHD).Number
        }
        'detach' { $null = Dismount-DiskImage -ImagePath $Request.path }
        default { throw 'the action is unknown.' }
    }
}

try {
    $json = [Text.Encoding]::UTF8.GetString([Convert]::FromBase64String($Encoded))
    $answer = @{ result = Invoke-Request (ConvertFrom-Json -InputObject $json) }
} catch {
    $answer = @{ error = $_.Exception.Message }
}
$json = ConvertTo-Json -InputObject $answer -Depth 6 -Compress
[Console]::Out.WriteLine('answer ' + [Convert]::ToBase64String([Text.Encoding]::UTF8.GetBytes($json)))
